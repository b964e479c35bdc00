"""A proposition, written back with every product and bracket explicit, to show how it was understood."""

from __future__ import annotations

from ..exact.elementary import of_algebraic
from ..reading.propositions import Proposition
from ..syntax.trees import Node
from . import formulas
from .claims import product_in_order
from .closed_forms import NumberWriter
from .formulas import PI, E, Formula, N, call, joined, rational, user_symbol, words

# The printers have a notation for these. Other functions are written by their names.
_TYPESET = frozenset(
    ("sqrt", "abs", "gamma", "binomial", "floor", "exp", "log", "min", "max", "zeta", "psi", "erf")
    + ("sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "bessel_I", "bessel_J", "bessel_K")
)
_BINDERS = {"summation": "sum", "iterated product": "product", "coefficient": "coeff"}
_RANKS = {"if": 0, "or": 1, "and": 2, "not": 3}


def _variable(name: str) -> Formula:
    """A prime tells a bound variable from another of its name."""
    return N if name == "n" else user_symbol(name.rstrip("'") + str(name.count("'") or ""))


def write_formula(node: Node) -> Formula:
    """
    Write a formula in standard form.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.output.propositions import write_formula
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(write_formula(call("factorial", call("floor", name("n")))))
        'floor(n)!'
    """
    kind, value, parts = node.kind, node.value, [write_formula(child) for child in node.children]
    if kind in ("number", "exact"):
        return NumberWriter().number(of_algebraic(value) if kind == "number" else value)
    if kind in ("pi", "constant"):
        return PI if kind == "pi" else Formula("constant", value=value)
    if kind == "name":
        return _variable(value)
    if kind == "minus":
        return -parts[0]
    if kind == "sum":
        return formulas.total(parts)
    if kind == "product":
        return product_in_order(value, parts)
    if kind == "power":
        return formulas.power(*parts)
    if kind == "relation":
        return Formula("claim_relation", tuple(parts), tuple(value))
    if kind in ("truth", "list"):
        return call("iverson", joined(parts, mark=True))
    if kind in _BINDERS:
        return call(_BINDERS[kind], parts[0], _variable(value), *parts[1:])
    if kind != "call":  # a term, or an abbreviation
        return Formula("claim_call", (user_symbol(value), *parts), len(parts) == 1) if parts else user_symbol(value)
    if value in ("factorial", "factorial2"):
        return Formula("claim_factorial", tuple(parts), "!" if value == "factorial" else "!!")
    if value == "exp" and parts[0] == formulas.UNIT:
        return E
    return call(value, *parts) if value in _TYPESET else Formula("claim_call", (user_symbol(value), *parts), False)


def residue_classes(modulus: int, residues: tuple[int, ...]) -> Formula:
    """
    Write that the index lies in some residue classes.

    EXAMPLES::

        sage: from sage_dfasy.output.propositions import residue_classes
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(residue_classes(2, (1,))), to_text(residue_classes(5, (1, 4)))
        ('n is odd', 'n = 1, 4 mod 5')
    """
    if modulus == 2 and len(residues) == 1:
        return words(N, " is ", ("even", "odd")[residues[0]])
    return call("congruent", N, joined([rational(r) for r in residues], mark=True), rational(modulus))


def _logic(tree: Node, least: int = 0) -> Formula:
    """Write brackets wherever ``and`` meets ``or``, and around a condition that is not the whole claim."""
    kind = tree.kind
    if kind == "congruence":
        return residue_classes(*tree.value) if tree.value[1] else words("not ", residue_classes(1, (0,)))
    if kind not in _RANKS:
        return write_formula(tree)
    if kind == "if":
        whole = words("if ", _logic(tree.children[0], 1), " then ", _logic(tree.children[1], 1))
    elif kind == "not":
        whole = words("not (", _logic(tree.children[0]), ")")
    else:
        whole = joined([_logic(child, 3) for child in tree.children], f" {kind} ")
    return words("(", whole, ")") if _RANKS[kind] < least else whole


def write_proposition(claim: Proposition, *scope: Formula) -> Formula:
    """
    Write a proposition in the variable ``n``, without its range unless ``scope`` says it.

    EXAMPLES::

        sage: from sage_dfasy.output.propositions import write_proposition
        sage: from sage_dfasy.output.text import to_text
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: to_text(write_proposition(read_proposition("|a(k)| < e^k for odd k", ["a"])))
        'if n is odd then abs(a(n)) < exp(n)'
    """
    definitions = [joined(list(map(write_formula, claim.definitions)), " and ")] if claim.definitions else []
    return joined([words(_logic(claim.shown), *scope), *definitions], ", where ")
