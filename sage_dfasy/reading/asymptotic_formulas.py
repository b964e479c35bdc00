"""
The statements of a line, with its constants written out.

Beside the standard form, a formula may have nodes of these kinds: "decimal", whose value is its text; "free", a
constant
that is only said to exist; and "order", whose value is "O" or "o".
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import polynomials
from ..arithmetic.fields import RATIONALS
from ..closure import formulas
from ..closure.affine import polynomial_fraction
from ..errors import DFAsyError, UnsupportedError
from ..syntax.asymptotics import Assertion, Explanation, Line, parse_line
from ..syntax.trees import Node, difference
from . import function_names
from .binding import Bindings
from .bound_names import unbound
from .real_formulas import CONSTANT_NAMES, KNOWN, RealStandardiser

_NUMBERED = {"A001622": "golden_ratio", "A000796": "Pi", "A001113": "E"}
_GOLDEN = ("phi", "φ", "varphi", "Phi")
_DECIMAL = re.compile(r"[0-9]*\.[0-9]+")


class AsymptoticFormula(NamedTuple):
    """
    On the ``residues``, ``left`` and ``right`` are related as ``kind`` says: see ``Assertion``.

    Each of the ``equations`` is a name, and a constant that the line says is zero in explaining it.

    EXAMPLES::

        sage: from sage_dfasy.reading.asymptotic_formulas import read_asymptotic_line
        sage: ((formula,),) = read_asymptotic_line("a(n) ~ c*2^n, where c = 1/3 = 0.33...", ["a"]).readings
        sage: formula.kind, formula.modulus, [name for name, _ in formula.equations]
        ('~', 1, ['c'])
    """

    kind: str
    left: Node
    right: Node
    modulus: int
    residues: tuple[int, ...]
    equations: tuple[tuple[str, Node], ...]


class AsymptoticLine(NamedTuple):
    """
    The formulas of each reading of a line. It ``is_complete`` if all its readings could be read.

    EXAMPLES::

        sage: from sage_dfasy.reading.asymptotic_formulas import read_asymptotic_line
        sage: len(read_asymptotic_line("a(n) ~ 1/2n", ["a"]).readings)
        2
    """

    readings: list[list[AsymptoticFormula]]
    is_complete: bool
    unread: list[str]
    warnings: list[str]
    doubts: list[str]


@dataclass
class _Standardiser(RealStandardiser):
    free: Any = ()

    def _number(self, node: Node, bindings: Bindings) -> Node:
        match = _DECIMAL.match(node.location.text, node.location.position)
        return Node("decimal", match[0], (), node.location) if match else node

    def _power(self, node: Node, bindings: Bindings) -> Node:
        result = super()._power(node, bindings)
        if result.kind == "power" and all(len(x.value) < 5 for x in result.children[1].find("decimal")):
            return replace(result, children=(result.children[0], _exactly(result.children[1])))  # as in n^1.5
        return result

    def _name(self, node: Node, bindings: Bindings) -> Node:
        name = node.value
        if name in bindings or name in self.abbreviations:
            return super()._name(node, bindings)
        if name in function_names.INFINITY:
            return Node("infinity", None, (), node.location)
        if name in self.free:
            return Node("free", name, (), node.location)
        standard = "golden_ratio" if name in _GOLDEN else _NUMBERED.get(name, name)
        return super()._name(replace(node, value=standard), bindings)

    def _function(self, name: str, node: Node, arguments: tuple[Node, ...]) -> Node:
        if name in ("O", "o") and len(arguments) == 1:
            return Node("order", name, arguments, node.location)
        if name in self.free and len(arguments) == 1:
            return formulas.product(Node("free", name, (), node.location), *arguments)
        return super()._function(name, node, arguments)

    def _exact(self, node: Node, bindings: Bindings) -> Node:
        return replace(node, kind="number")


def _exactly(node: Node) -> Node:
    if node.kind == "decimal":
        whole, _, fraction = node.value.partition(".")
        return formulas.number(QQ(int(whole + fraction)) / 10 ** len(fraction))
    return replace(node, children=tuple(map(_exactly, node.children)))


def read_asymptotic_line(text: str, names: Sequence[str]) -> AsymptoticLine:
    """
    Read what a line says of the sequence with these names for large ``n``, in all the ways that it can be read.

    EXAMPLES::

        sage: from sage_dfasy.reading.asymptotic_formulas import read_asymptotic_line
        sage: line = read_asymptotic_line("Limit_{n->oo} a(n+1)/a(n) = r, where r is a root of x^2 = x + 1.", ["a"])
        sage: [formula.right.value for formula, in line.readings]
        [-0.618033988749895?, 1.618033988749895?]
    """
    line = parse_line(text, KNOWN | CONSTANT_NAMES | {"O", "o"}, names)
    doubts: dict[tuple[int, str], None] = {}

    def attempt(flipped: set[tuple[int, str]]) -> list[list[AsymptoticFormula]]:
        def choose(node: Node, advice: str, is_usual: bool) -> bool:
            doubts[node.location.position, advice] = None
            return (node.location.position, advice) in flipped

        options = [list(_formulas(line, assertion, names, choose)) for assertion in line.assertions]
        cases = [own for one in options for own in one]
        limits.READINGS.check((math.prod(map(len, cases)) - 1).bit_length() - 2)
        return [list(choice) for choice in product(*cases)]

    readings, is_complete, keys = attempt(set()), True, list(doubts)
    limits.READINGS.check(len(keys))
    for flips in list(product((False, True), repeat=len(keys)))[1:]:
        try:
            readings += attempt({key for key, flip in zip(keys, flips) if flip})
        except DFAsyError:
            is_complete = False
    return AsymptoticLine(readings, is_complete, line.unread, line.warnings, line.doubts)


def _formulas(line: Line, assertion: Assertion, names: Sequence[str], choose: Any) -> Iterator[list[AsymptoticFormula]]:
    """Yield the candidates for each set of residues on which the same explanations apply."""
    conditions = [x or (1, (0,)) for x in (assertion.classes, *(one.classes for one in line.explanations))]
    modulus = math.lcm(*(own for own, _ in conditions))
    limits.CLASSES.check(modulus)
    groups: dict[tuple[int, ...], list[int]] = {}
    for residue in range(modulus):
        applies = [residue % period in classes for period, classes in conditions]
        own = tuple(k for k, is_in in enumerate(applies[1:]) if is_in)
        missing = {x.name for x in line.explanations} - {line.explanations[k].name for k in own}
        if applies[0] and not missing & unbound(assertion.right):
            groups.setdefault(own, []).append(residue)
    if not groups:
        raise assertion.right.location.refusal("the cases of this line leave no index for this formula")
    for own, residues in groups.items():
        reader = _Reader(line, assertion, [line.explanations[k] for k in own], names, choose)
        yield [AsymptoticFormula(assertion.kind, x, y, modulus, tuple(residues), rest) for x, y, rest in reader.read()]


class _Reader:
    def __init__(
        self, line: Line, assertion: Assertion, explanations: list[Explanation], names: Sequence[str], choose: Any
    ) -> None:
        self.assertion, self.names, self.choose = assertion, names, choose
        calls = [node for node in assertion.left.find("call") if node.value in names]
        self.variable = next((name for call in calls for name in sorted(unbound(call))), "n")
        self.explanations: dict[str, Explanation] = {}
        for one in explanations:
            known = self.explanations.get(one.name, Explanation(one.name, ()))
            merged = known.forms + one.forms, known.equations + one.equations, known.adjectives + one.adjectives
            self.explanations[one.name] = Explanation(one.name, *merged)
        letters = {x for x in unbound(assertion.right) if re.fullmatch(r"[a-df-zA-DF-HJ-Z]_?\d?|alpha|beta|rho|mu", x)}
        self.free = letters - {self.variable, *self.explanations} if line.has_free_constants and not line.unread else ()

    def _standard(self, node: Node, meanings: dict[str, Node]) -> Node:
        abbreviations = {name: ((), body) for name, body in meanings.items()}
        standardiser = _Standardiser(("n",), self.choose, abbreviations, sequences=self.names, free=self.free)
        return standardiser.convert(node, {self.variable: formulas.name("n")})

    def _roots(self, explanation: Explanation) -> list[Node] | None:
        """Return the real roots that the words may mean, if the equation is one polynomial over the rationals."""
        if len(explanation.equations) != 1:
            return None
        tree = _zero_side(explanation.equations[0])
        variables, ring = unbound(tree), polynomials(QQ)
        if len(variables) != 1 or variables & {*self.explanations} - {explanation.name}:
            return None
        (variable,) = variables
        standard = RealStandardiser((variable,), self.choose)(tree)
        found = polynomial_fraction(standard, {variable: ring.gen()}, ring.one())
        if found is None or found[0].degree() < 1 or _has_decimal(tree):
            return None
        limits.ROOT_DEGREE.check(found[0].degree())
        roots = sorted((r for r, _ in RATIONALS.roots(found[0]) if r.is_real()), key=_float)
        decimals = [x for x in explanation.forms if _unsigned(x).kind == "number"]
        return [Node("exact", root.to_sage()) for root in _described(roots, explanation.adjectives, decimals)]

    def read(self) -> Iterator[tuple[Node, Node, tuple[tuple[str, Node], ...]]]:
        """
        A constant means a root, or else its first exact form. Its other forms, and its equations, are further claims.
        """
        options: dict[str, list[tuple[Node, list[Node]]]] = {}
        for name, one in self.explanations.items():
            forms = [
                x for x in one.forms if x.kind != "name" or not re.fullmatch(r"A\d{6}", x.value) or x.value in _NUMBERED
            ]
            forms.sort(key=_has_decimal)
            own, roots = formulas.name(name), self._roots(one)
            equations = [_renamed(_zero_side(x), name, {*self.explanations}) for x in one.equations]
            if forms and not roots:
                options[name] = [(forms[0], [*(difference(own, x) for x in forms[1:]), *equations])]
            elif roots:
                options[name] = [(root, [difference(own, x) for x in forms]) for root in roots]
            elif name not in CONSTANT_NAMES:
                raise (one.forms + one.equations)[0].location.refusal(
                    f"the value of {name} is not understood", UnsupportedError
                )
        for choice in product(*options.values()):
            meanings = {name: body for name, (body, _) in zip(options, choice)}
            rest = [(name, self._standard(x, meanings)) for name, (_, own) in zip(options, choice) for x in own]
            left, right = (self._standard(side, meanings) for side in self.assertion[1:3])
            yield left, right, tuple(pair for pair in rest if not formulas.free_variables(pair[1]))


def _unsigned(node: Node) -> Node:
    return node.children[0] if node.kind == "minus" else node


def _zero_side(equation: Node) -> Node:
    return difference(*equation.children) if equation.children[1:] else equation.children[0]


def _has_decimal(tree: Node) -> bool:
    return any(_DECIMAL.match(x.location.text, x.location.position) for x in tree.find("number"))


def _renamed(tree: Node, name: str, explained: set[str]) -> Node:
    """Write an equation in ``x`` in the name of its root."""
    variables = unbound(tree) & set("xyztw") - explained
    return formulas.substitute(tree, dict.fromkeys(variables, formulas.name(name))) if len(variables) == 1 else tree


def _float(number: Algebraic) -> Any:
    return number.ball(200).real().mid()


def _described(roots: list[Algebraic], adjectives: str, decimals: list[Node]) -> list[Algebraic]:
    """Digits name the nearest root. Words such as "smallest" may speak of the value or of the modulus."""
    if decimals and roots:
        near = _unsigned(decimals[0]).value * (-1 if decimals[0].kind == "minus" else 1)
        return [min(roots, key=lambda root: abs(_float(root) - near))]
    for word, sign in (("positive", 1), ("negative", -1)):
        roots = [root for root in roots if word not in adjectives or _float(root) * sign > 0]
    for words, pick in (("smallest|least|minimal", min), ("largest|greatest|maximal|dominant", max)):
        if roots and re.search(words, adjectives):
            return list(dict.fromkeys([pick(roots, key=_float), pick(roots, key=lambda root: abs(_float(root)))]))
    return roots
