"""Find the sign of the difference of two sides for large ``n``. Nothing here affects rigour but what it returns."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...closure import formulas
from ...closure.linear_equations import has_terms
from ...errors import DFAsyError
from ...exact.evaluation import ExactEvaluator
from ...exact.identities import sign
from ...exact.numbers import ZERO, ExactNumber
from ...operators.terms import ExactSequence
from ...progress import report
from ...series.functions import NeedsModulus, NeedsStirling, OnCut, TooFast
from ...series.monomials import TooEarly
from ...series.signs import ANY, Envelope, Signs
from ...series.transseries import Oscillating, TooShallow, TransseriesRing, Unsettled
from ...syntax.trees import Node, difference
from .conjectures import Conjecturer
from .logic import truth
from .operands import Binder, Operand
from .recurrences import Closure, Derived, as_fraction, summands, whole_exponent
from .substitution import FIRST_START, NeedsChoice, Substitution

DEPTHS = (5, 9, 15, 24)  # powers of n that are kept
_LATEST_START = 2**60
_MOST_CHOICES = 3


class Setting(NamedTuple):
    """How a comparison is expanded."""

    depth: int
    start: int = FIRST_START
    stirling: bool = False
    log_constant: ExactNumber = ZERO
    by_logarithms: bool = False
    by_closure: bool = False


@dataclass(frozen=True)
class Finding:
    """
    From ``start`` on, the left side minus the right has the sign of one of the functions in ``envelopes``.

    Without those, it has one of the signs ``known``. ``obstacle`` is why no more is known.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.driver import resolve
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: (finding,) = resolve(read_proposition("n > pi", ["a"]), {}, 4).classes[0].values()
        sage: sorted(finding.eventually)
        [1]
    """

    start: int = 0
    envelopes: tuple[Envelope, ...] = ()
    known: Signs = ANY
    setting: Setting | None = None
    operands: dict[str, Operand] = field(default_factory=dict)  # whose expansions were used
    derived: tuple[Derived, ...] = ()
    obstacle: Exception | None = None
    is_rounding: bool = False  # the sides are equal because an integer is near enough to a number

    @property
    def eventually(self) -> Signs:
        return frozenset().union(*(one.eventually for one in self.envelopes)) if self.envelopes else self.known

    def signs(self, low: int, high: int | None, with_error: bool = True) -> Signs:
        if low < self.start:
            return ANY
        found = (envelope.signs(low, high, with_error) for envelope in self.envelopes)
        return frozenset().union(*found) if self.envelopes else self.known

    @property
    def cancels(self) -> bool:
        """Whether a longer expansion may tell more."""
        is_open = any(one.nearest.sign is None and not one.nearest.margin[2].is_zero() for one in self.envelopes)
        return isinstance(self.obstacle, TooShallow) or (is_open and not any(x.is_crossed for x in self.envelopes))


def sides(relation: Node) -> tuple[Node, Node] | None:
    """
    Return two formulas whose difference is that of the sides, if neither is a sum.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.comparisons import sides
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: [side.kind for side in sides(read_proposition("n^n - pi > 0", ["a"]).tree)]
        ['power', 'pi']
    """
    parts = [(sign, x) for sign, x in summands(difference(*relation.children)) if (x.kind, x.value) != ("number", 0)]
    above, below = ([part for sign, part in parts if sign == wanted] for wanted in (1, -1))
    if len(above) == len(below) == 1:
        return above[0], below[0]
    return None


def _has_varying_power(node: Node) -> bool:
    powers = (part.children for part in node.walk() if part.kind == "power")
    return any(all(formulas.free_variables(child) for child in children) for children in powers)


def _is_square(node: Node) -> bool:
    """Tell whether a polynomial in terms is never negative, by its form."""
    if node.kind == "number":
        return bool(node.value >= 0)
    if node.kind in ("sum", "product"):
        return "/" not in (node.value or "") and all(map(_is_square, node.children))
    is_even = node.kind == "power" and node.children[1].kind == "number" and node.children[1].value in range(2, 99, 2)
    is_size = is_even or (node.kind, node.value) == ("call", "abs")
    return is_size and _is_polynomial(node.children[0])


def _is_polynomial(node: Node) -> bool:
    if node.kind == "term":
        return not node.find("call") and all(x.value.is_integer() for x in node.find("number")) and _is_whole(node)
    return (
        node.kind in ("sum", "minus", "product", "number", "name")
        and _is_whole(node)
        and all(map(_is_polynomial, node.children))
    )


def _is_whole(node: Node) -> bool:
    return not any("/" in part.value for part in node.find("product"))


def _divisors(node: Node) -> list[Node]:
    """Return the parts with terms that must not vanish."""
    found = [x for part in node.find("product") for sign, x in zip(part.value, part.children) if sign == "/"]
    found += [part.children[0] for part in node.find("power") if has_terms(part) and (whole_exponent(part) or 0) < 0]
    return list(dict.fromkeys(filter(has_terms, found)))


def _never_divides(sequence: ExactSequence) -> bool:
    recurrence = sequence.recurrence
    if sequence.field.ring is not QQ or recurrence.leading.degree():
        return False
    numbers = [*sequence.initial, *(c / recurrence.leading[0] for p in recurrence.coefficients for c in p.list())]
    return all(number in ZZ for number in numbers)


class Comparer:
    """
    Studies comparisons on residue classes. It raises ``NeedsModulus`` if they must be finer.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.comparisons import Binder, Comparer
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: binder = Binder({}, 1); relation = binder(read_proposition("(1 + 1/n)^n < e", ["a"]).tree)
        sage: sorted(Comparer(binder, 1).study(relation, 1, 0, 0).eventually)
        [1]
    """

    def __init__(self, binder: Binder, start: int) -> None:
        self.binder, self.start = binder, start
        self.closure, self.conjecturer = Closure(binder, start), Conjecturer()

    def study(self, relation: Node, modulus: int, residue: int, level: int) -> Finding:
        """Return what the expansions of this level show. Later levels also derive recurrences."""
        pair = sides(relation)
        is_power = pair is not None and _has_varying_power(relation)
        setting = Setting(
            DEPTHS[level], max(FIRST_START, 2 * DEPTHS[level]), by_logarithms=is_power, by_closure=level > 0
        )
        for way in (self._rounding, self._identity) if relation.value == ("=",) else ():
            if found := way(relation, modulus, residue, setting):
                return found
        found = self._expanded(relation, modulus, residue, setting)
        if found.cancels and found.setting and found.setting.by_logarithms:
            direct = self._expanded(relation, modulus, residue, setting._replace(by_logarithms=False))
            found = direct if len(direct.eventually) == 1 else found
        if len(found.eventually) == 3:
            for side, (square, other) in ((1, relation.children), (-1, relation.children[::-1])):
                if (other.kind, other.value) == ("number", 0) and _is_square(square) and "=" in relation.value[0]:
                    start = max(self.start, self.binder.first_index(square))
                    return Finding(start, known=frozenset((0, side)), obstacle=Oscillating())
        return found

    def _identity(self, relation: Node, modulus: int, residue: int, setting: Setting) -> Finding | None:
        """Prove an equality by closure. Expansions only show that no divisor vanishes, and that powers are real."""
        derived = self.closure.derive(as_fraction(difference(*relation.children))[0], modulus, residue)
        if derived is None or derived.parts:
            return None
        parts = [*_divisors(relation), *filter(self._may_be_complex, relation.find("power"))]
        conditions = [Node("relation", ("!=",), (part, formulas.number(0))) for part in parts]
        found = self._granted(conditions, modulus, residue, setting)
        return found and replace(found, start=max(found.start, derived.start), derived=(derived,))

    def _may_be_complex(self, power: Node) -> bool:
        """Closure takes ``(-2)^(n/2)`` for a complex sequence, where a claim takes it to be undefined."""
        if not formulas.free_variables(power) or whole_exponent(power) is not None:
            return False
        base, exponent = power.children
        if not has_terms(exponent) and self._is_integer(exponent):
            return False
        return bool(formulas.free_variables(base)) or has_terms(base) or sign(ExactEvaluator({})(base)) < 0

    def _rounding(self, relation: Node, modulus: int, residue: int, setting: Setting) -> Finding | None:
        """An integer ``x`` is ``floor(y)`` if ``x <= y < x + 1``."""
        for whole, floor in (relation.children, relation.children[::-1]):
            if (floor.kind, floor.value) == ("call", "floor") and self._is_integer(whole):
                above, (inner,) = formulas.total(whole, formulas.number(1)), floor.children
                conditions = [Node("relation", (">=",), (inner, whole)), Node("relation", (">",), (above, inner))]
                found = self._granted(conditions, modulus, residue, setting)
                return found and replace(found, is_rounding=True)
        return None

    def _is_integer(self, node: Node) -> bool:
        """Tell a polynomial in sequences whose recurrences never divide."""
        sequences = [self.binder.operands[term.value].sequence for term in node.find("term")]
        return (
            _is_polynomial(node)
            and all(x.value in ZZ for x in node.find("number"))
            and all(map(_never_divides, sequences))
        )

    def _granted(self, conditions: list[Node], modulus: int, residue: int, setting: Setting) -> Finding | None:
        """Return that the sides are equal from where all the conditions hold, if they come to."""
        start, operands = self.start, dict[str, Operand]()
        for condition in map(self.binder.shared, conditions):
            own = self._expanded(condition, modulus, residue, setting)
            if not truth(condition, residue, lambda _, own=own: own.eventually):  # type: ignore[misc]
                return None
            start, operands = max(start, own.start), operands | own.operands
            while not truth(condition, residue, lambda _, own=own, start=start: own.signs(start, None)):  # type: ignore[misc]
                start *= 2
                if start > _LATEST_START:
                    return None
        return Finding(start, known=frozenset((0,)), setting=setting, operands=operands)

    def _expanded(self, relation: Node, modulus: int, residue: int, setting: Setting) -> Finding:
        """Expand, and change the setting as the obstacles ask."""
        tried: dict[bool, Finding] = {}
        while True:
            report("expanding the claim")
            try:
                return self._with_log_constant(relation, modulus, residue, setting)
            except NeedsModulus:
                raise
            except TooEarly as obstacle:
                if setting.start > _LATEST_START:
                    return Finding(obstacle=obstacle)
                is_near = setting.start < 2**14
                setting = setting._replace(start=max(obstacle.start, setting.start * (2 if is_near else 2**6)))
            except NeedsStirling:
                setting = setting._replace(stirling=True)
            except Unsettled as obstacle:
                if not self.conjecturer.settle(obstacle.coefficient):
                    return Finding(obstacle=obstacle)
            except (TooFast, OnCut, Oscillating, ZeroDivisionError) as obstacle:
                tried[setting.by_logarithms] = Finding(obstacle=obstacle)
                if len(tried) > 1 or not (setting.by_logarithms or (sides(relation) and isinstance(obstacle, TooFast))):
                    return tried[False]
                setting = setting._replace(by_logarithms=not setting.by_logarithms)
            except DFAsyError as obstacle:
                return Finding(setting=setting, obstacle=obstacle)

    def _with_log_constant(self, relation: Node, modulus: int, residue: int, setting: Setting) -> Finding:
        proposals: list[ExactNumber] = []
        try:
            found = self._variants(relation, modulus, residue, setting, proposals)
        except (TooShallow, TooEarly):
            if not proposals:
                raise
            found = Finding(obstacle=TooShallow("the terms cancel"))
        if proposals and len(found.eventually) > 1:
            return self._variants(relation, modulus, residue, setting._replace(log_constant=proposals[0]), [])
        return found

    def _variants(
        self, relation: Node, modulus: int, residue: int, setting: Setting, proposals: list[ExactNumber]
    ) -> Finding:
        """Expand once for each choice of the signs in the absolute values that oscillate (Lemma 16.4)."""
        ring = TransseriesRing(setting.start, setting.depth, modulus, residue, setting.stirling, setting.log_constant)
        pending: list[tuple[int, ...]] = [()]
        envelopes, operands, self.closure.used = [], dict[str, Operand](), []
        while pending:
            rescue = self.closure.rescue if setting.by_closure else None
            evaluator = Substitution(ring, self.binder, self.conjecturer.values, choices := pending.pop(0), rescue)
            try:
                if setting.by_logarithms and (pair := sides(relation)):
                    series = evaluator.logarithm(pair[0]) - evaluator.logarithm(pair[1])
                else:
                    series = evaluator(self.binder.shared(difference(*relation.children)))
                envelopes.append(Envelope(series))
            except NeedsChoice:
                if len(choices) == _MOST_CHOICES:
                    raise
                pending += [(*choices, 1), (*choices, -1)]
            finally:
                proposals += filter(None, [evaluator.log_constant])
                self.conjecturer.note(evaluator.used, setting.depth)
            operands |= evaluator.used
        return Finding(setting.start, tuple(envelopes), ANY, setting, operands, tuple(self.closure.used))
