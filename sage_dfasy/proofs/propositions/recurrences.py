"""What closure properties say of a sum whose expansion cancels: that it is zero, or how small (Lemmas 16.2, 16.3)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...closure import formulas
from ...closure.affine import INDEX, affine, line
from ...closure.linear_equations import has_terms
from ...closure.terms import prove_formula
from ...constants.conversion import from_product
from ...constants.multiples import as_product
from ...errors import DFAsyError, UnsupportedError
from ...exact.evaluation import ExactEvaluator
from ...exact.numbers import ONE, ExactNumber
from ...exact.special import gamma
from ...operators.terms import ExactSequence
from ...progress import report
from ...series.tails import tail_sum
from ...series.transseries import Transseries
from ...syntax.trees import Node
from .operands import Binder, Operand, exact
from .substitution import Substitution

_LARGEST_ORDER = 80  # that the recurrence of a polynomial in terms may be foreseen to have
_LARGEST_VARYING_ORDER = 20  # if some recurrence has coefficients that are not constant
_MOST_CONSTANTS = 12
_HIGHEST_POWER = 12

Parts = dict[ExactNumber, Node]  # the sum of the products of keys and values


class Derived(NamedTuple):
    """
    On the class, ``formula`` is the sum of the multiples ``parts`` of sequences in ``(n - residue)/modulus``.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.driver import resolve
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: (finding,) = resolve(read_proposition("(n+1)! = (n+1)*n!", ["a"]), {}, 0).classes[0].values()
        sage: finding.derived[0].parts
        []
    """

    formula: Node
    parts: list[tuple[ExactNumber, Operand]]
    start: int
    order: int
    is_casoratian: bool = False  # of the two parts of the sum that cancels


def summands(node: Node, sign: int = 1) -> Iterator[tuple[int, Node]]:
    """
    Yield the summands of a formula, each with its sign.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.recurrences import summands
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: [sign for sign, _ in summands(read_proposition("n - pi > 0", ["a"]).tree.children[0])]
        [1, -1]
    """
    if node.kind == "minus":
        yield from summands(node.children[0], -sign)
    elif node.kind == "sum":
        for child in node.children:
            yield from summands(child, sign)
    else:
        yield sign, node


def whole_exponent(node: Node) -> int | None:
    exponent = node.children[1]
    value = None if formulas.free_variables(exponent) or has_terms(exponent) else ExactEvaluator({})(exponent).rational
    return int(value) if value is not None and value in ZZ else None


def as_fraction(node: Node) -> tuple[Node, list[Node]]:
    """Return a numerator, and the factors of a denominator. They take every division by a term."""
    if not has_terms(node):
        return node, []
    if node.kind in ("sum", "minus"):
        parts = [(sign, *as_fraction(part)) for sign, part in summands(node)]
        common: list[Node] = []
        for _, _, below in parts:
            common += _without(below, common)
        tops = (formulas.product(formulas.number(sign), top, *_without(common, below)) for sign, top, below in parts)
        return formulas.total(*tops), common
    if node.kind == "product":
        above, below = [formulas.number(1)], []
        for sign, child in zip(node.value, node.children):
            top, bottom = as_fraction(child)
            if sign == "/" and not has_terms(child):
                above.append(formulas.quotient(formulas.number(1), child))
            else:
                above, below = (above + [top], below + bottom) if sign == "*" else (above + bottom, below + [top])
        return formulas.product(*above), below
    if node.kind == "power" and (exponent := whole_exponent(node)) is not None and abs(exponent) <= _HIGHEST_POWER:
        signs = ("*" if exponent > 0 else "/",) * abs(exponent)
        return as_fraction(Node("product", signs, node.children[:1] * len(signs))) if signs else (node, [])
    return node, []


def _without(factors: list[Node], others: list[Node]) -> list[Node]:
    rest = list(factors)
    for other in others:
        if other in rest:
            rest.remove(other)
    return rest


def _separated(node: Node) -> Parts:
    """Take the transcendental constants out of a formula."""
    if not formulas.free_variables(node) and not has_terms(node):
        groups = ExactEvaluator({})(node).grouped(lambda g: not g.is_algebraic)
        parts = {ExactNumber({m: QQ(1)}): Node("number", c.algebraic().to_sage()) for m, c in groups.items()}
        return parts or {ONE: formulas.number(0)}  # the other factors of a product must still be defined
    found: list[tuple[ExactNumber, Node]] = [(ONE, node)]
    if node.kind in ("sum", "minus"):
        found = [
            (constant, part if sign > 0 else formulas.negative(part))
            for sign, child in summands(node)
            for constant, part in _separated(child).items()
        ]
    elif node.kind == "product":
        found = [(ONE, formulas.number(1))]
        for sign, child in zip(node.value, node.children):
            own = _separated(child)
            if sign == "/" and len(own) != 1:
                raise UnsupportedError("a divisor has unlike constants")
            found = [
                (a * b if sign == "*" else a / b, Node("product", ("*", sign), (x, y)))
                for a, x in _gathered(found).items()
                for b, y in own.items()
            ]
    elif node.value in ("gamma", "factorial") and (form := affine(node.children[0], {"n": INDEX})) and form.n in ZZ:
        if form.constant not in ZZ:
            first = formulas.number(form.constant + (node.value == "factorial"))
            found = [(gamma(first.value), formulas.call("pochhammer", first, line("n", form.n, 0)))]
    elif node.kind == "power" and (exponent := whole_exponent(node)) and len(own := _separated(node.children[0])) == 1:
        found = [
            (constant**exponent, formulas.power(part, formulas.number(exponent))) for constant, part in own.items()
        ]
    return _gathered(found)


def _gathered(parts: list[tuple[ExactNumber, Node]]) -> Parts:
    groups: dict[ExactNumber, list[Node]] = {}
    for constant, part in parts:
        groups.setdefault(constant, []).append(part)
    if len(groups) > _MOST_CONSTANTS:
        raise UnsupportedError("a sum has too many unlike constants")
    return {constant: formulas.total(*own) if own[1:] else own[0] for constant, own in groups.items()}


def _degree(node: Node) -> int:
    if node.kind == "term":
        return 1
    degrees = [_degree(child) for child in node.children]
    if node.kind == "power" and degrees[0]:
        return degrees[0] * abs(whole_exponent(node) or 1)
    return sum(degrees) if node.kind == "product" else max(degrees, default=0)


def _vanishes(sequence: ExactSequence) -> bool:
    start = sequence.reduced_start
    return not any(sequence.terms(start, start + sequence.reduced_recurrence.order))


class Closure:
    """
    Derives the recurrences of formulas on residue classes, from ``start`` on. ``used`` lists those that served.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.propositions.recurrences import Binder, Closure, Operand
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: binder = Binder({"a": Operand(catalog.catalan()._constants)}, 0)
        sage: left, _ = binder(read_proposition("(n + 1)*a(n) - binomial(2*n, n) = 0", ["a"]).tree).children
        sage: Closure(binder, 0).derive(left, 1, 0).parts
        []
    """

    def __init__(self, binder: Binder, start: int) -> None:
        self.binder, self.start = binder, start
        self.used: list[Derived] = []
        self._known: dict[tuple[Node, int, int], Derived | None] = {}

    def derive(self, formula: Node, modulus: int, residue: int) -> Derived | None:
        """Return a polynomial in terms as a combination of sequences, without those that end in zeros."""
        key = self.binder.shared(formula), modulus, residue
        if key not in self._known:
            report("deriving a recurrence for the claim")
            try:
                self._known[key] = self._derive(*key)
            except (DFAsyError, ZeroDivisionError):
                self._known[key] = None
        return self._known[key]

    def _derive(self, formula: Node, modulus: int, residue: int) -> Derived | None:
        sequences = {self.binder.operands[term.value].sequence for term in formula.find("term")}
        size = ZZ(sum(one.reduced_recurrence.order for one in sequences) + (degree := _degree(formula)) - 1)
        is_constant = not any(one.reduced_recurrence.degree for one in sequences)
        if degree > 1 and size.binomial(degree) > (_LARGEST_ORDER if is_constant else _LARGEST_VARYING_ORDER):
            return None
        parts, first, order = [], (self.start - residue) // modulus, 0
        for constant, part in _separated(formula).items():
            own = formulas.substitute(part, {"n": line("n", modulus, residue)}) if modulus > 1 else part
            derivation = prove_formula(self.binder.with_sequences(own), "n", first)
            sequence = derivation.sequence
            order = max(order, sequence.recurrence.order)
            if _vanishes(sequence):
                first = max(first, sequence.offset, sequence.reduced_start)
            else:
                factor = ONE if derivation.factor is None else from_product(as_product(derivation.factor))
                own = part if factor == ONE else formulas.quotient(part, exact(factor))
                parts.append((constant * factor, Operand.derived(replace(derivation, factor=None), own)))
        return Derived(formula, parts, modulus * first + residue, order)

    def rescue(self, evaluator: Substitution, node: Node, cancelled: Transseries) -> Transseries:
        """Expand a sum or a term through the recurrence of its large summands. Return it as it is if there is none."""
        ring, error = evaluator.ring, cancelled.error
        assert error is not None and ring.modulus is not None
        large, small = [], ring(0)
        for sign, part in summands(node):
            size = error if part is node else evaluator(part).size
            if size is not None and ring.compare(size[1], error[1]) >= 0:
                large.append(part if sign > 0 else formulas.negative(part))
            else:
                small += evaluator(part) * ring(sign)
        if not large[1:] and node.kind != "term":
            return cancelled
        top, below = as_fraction(formulas.total(*large))
        derived = self.derive(top, ring.modulus, ring.residue)
        if not derived or len(derived.parts) > 2 or not all(one.sequence.is_real() for _, one in derived.parts):
            return cancelled
        ring.require(derived.start)
        result = self._expanded(evaluator, derived)
        if result is None:
            return cancelled
        self.used += [derived] * (len(derived.parts) < 2)
        for factor in below:
            result *= evaluator.inverse(evaluator(self.binder.shared(factor)))
        return result + small

    def _term(self, evaluator: Substitution, operand: Operand) -> Node:
        modulus, residue = evaluator.ring.modulus or 1, evaluator.ring.residue
        return self.binder.term(self.binder.add(operand), line("n", QQ(1) / modulus, -QQ(residue) / modulus))

    def _moved(self, operand: Operand, shift: int) -> Node:
        """Return the formula of a part at ``n + shift``. It shares its constants with the user's sequences."""
        assert operand.formula is not None
        moved = formulas.substitute(operand.formula, {"n": line("n", 1, shift)}) if shift else operand.formula
        return self.binder.shared(moved)

    def _expanded(self, evaluator: Substitution, derived: Derived) -> Transseries | None:
        ring = evaluator.ring
        if len(derived.parts) < 2:
            return sum((evaluator(self._term(evaluator, operand)) * ring(c) for c, operand in derived.parts), ring(0))
        # The quotient of the two has a limit, and its differences are those of a Casoratian.
        (a, first), (b, second) = derived.parts
        u, v = ([self._moved(operand, shift) for shift in (0, ring.modulus or 1)] for operand in (first, second))
        casoratian = formulas.total(formulas.product(u[0], v[1]), formulas.negative(formulas.product(u[1], v[0])))
        own = self.derive(casoratian, ring.modulus or 1, ring.residue)
        limit = (evaluator(v[0]) * evaluator.inverse(evaluator(u[0]))).limit()
        if own is None or limit is None or len(own.parts) > 1:
            return None
        ring.require(own.start)
        steps = self._expanded(evaluator, own)
        assert steps is not None
        self.used.append(own._replace(is_casoratian=True))
        tail = tail_sum(steps * evaluator.inverse(evaluator(u[0]) * evaluator(u[1])))
        return evaluator(u[0]) * (evaluator(exact(a + b * limit)).cleaned() - tail * ring(b))
