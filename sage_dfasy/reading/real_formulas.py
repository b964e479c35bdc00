"""The standard form of formulas that are compared with a sequence. They may have more constants than a definition."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..closure import formulas
from ..closure.affine import INDEX, affine
from ..closure.formulas import number
from ..syntax.trees import Node
from . import function_names
from .binding import Bindings
from .standard_form import Standardiser

_CONSTANTS = {
    "euler_gamma": "euler_gamma EulerGamma gamma γ A001620 Euler",
    "catalan": "catalan Catalan A006752",
}
_CONSTANT = {spelling: name for name, spellings in _CONSTANTS.items() for spelling in spellings.split()}
# With their number of arguments. They are supported at constants.
_SPECIAL = {
    ("zeta", 1): "zeta Zeta ζ",
    ("zeta", 2): "zeta Zeta ζ hurwitz_zeta HurwitzZeta",
    ("psi", 1): "psi Psi ψ digamma PolyGamma",
    ("erf", 1): "erf Erf",
    **{(f"bessel_{kind}", 2): f"bessel_{kind} Bessel{kind} bessel{kind.lower()}" for kind in "IJK"},
}
_FUNCTION = {(spelling, count): name for (name, count), own in _SPECIAL.items() for spelling in own.split()}
_ROUNDING = ("round", "Round")
CONSTANT_NAMES = frozenset((*_CONSTANT, "pi", "Pi", "π", "e", "E", "I", "golden_ratio", "GoldenRatio"))
KNOWN = function_names.KNOWN | {name for name, _ in _FUNCTION} | {*_ROUNDING}


def folded(node: Node) -> Node:
    """
    Write ``(n + 1) - 1`` and ``2*(n + 1) + 1``, which substitution leaves, as ``n`` and ``2*n + 3``.

    EXAMPLES::

        sage: from sage_dfasy.reading.real_formulas import folded
        sage: from sage_dfasy.closure.affine import line
        sage: folded(line("n", 1, 0)).kind
        'name'
    """
    form = affine(node, {"n": INDEX}) if formulas.free_variables(node) == {"n"} and node.depth < 8 else None
    if form is None or not form.n:
        return node
    n = formulas.name("n")
    main = n if form.n == 1 else formulas.product(number(form.n), n)
    return replace(formulas.total(main, number(form.constant)) if form.constant else main, location=node.location)


@dataclass
class RealStandardiser(Standardiser):
    """
    Also reads Euler's and Catalan's constants, as nodes of the kind "constant", ``round``, and special values.

    The abbreviations in ``kept`` stay as calls and names, for a formula that is only shown. So do all functions then.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name
        sage: from sage_dfasy.reading.real_formulas import RealStandardiser
        sage: RealStandardiser(("n",), None)(name("EulerGamma")).value
        'euler_gamma'
    """

    kept: Any = None

    def _sum(self, node: Node, bindings: Bindings) -> Node:
        result = super()._sum(node, bindings)
        is_plain = all(part.kind in ("sum", "minus", "product", "number", "name") for part in result.walk())
        return folded(result) if is_plain and len(result.find("sum")) > 1 else result

    def _call(self, node: Node, bindings: Bindings) -> Node:
        result = super()._call(node, bindings)
        is_scaled = result.kind == "term" and result.children[0].kind == "product" and result.find("sum")
        return (
            replace(result, children=(folded(result.children[0]),)) if is_scaled and not result.find("call") else result
        )

    def _name(self, node: Node, bindings: Bindings) -> Node:
        is_own = node.value in bindings or node.value in self.abbreviations
        if node.value in _CONSTANT and not is_own:
            return Node("constant", _CONSTANT[node.value], (), node.location)
        return super()._name(node, bindings)

    def _abbreviation(self, node: Node, arguments: list[Node], bindings: Bindings) -> Node:
        if node.value in (self.kept or ()):
            return Node("abbreviation", node.value, tuple(map(folded, arguments)), node.location)
        return super()._abbreviation(node, arguments, bindings)

    def _function(self, name: str, node: Node, arguments: tuple[Node, ...]) -> Node:
        special = _FUNCTION.get((name, len(arguments)))
        if special and not any(formulas.free_variables(x) or x.find("term") for x in arguments):
            return Node("call", special, arguments, node.location)
        if name not in KNOWN:
            count = f"{len(arguments)} argument{'s' * (len(arguments) > 1)}"
            raise node.location.refusal(f"there is no function or sequence {node.value} with {count}")
        if name in _ROUNDING and len(arguments) == 1:
            result = formulas.call("floor", formulas.total(arguments[0], number("1/2")))
        else:
            result = super()._function(name, node, arguments)
        is_shown = self.kept is not None and (name in _ROUNDING or (name, len(arguments)) in function_names.DEFINED)
        return Node("call", name, arguments, node.location) if is_shown else result
