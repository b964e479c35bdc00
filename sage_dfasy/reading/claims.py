"""
Inequalities about sequences, in a normal form that a prover can work on.

A :class:`Claim` is a conjunction of :class:`Inequality`, each of which compares a quotient of :class:`Combination`
with zero; a combination is a sum of :class:`Monomial`. With ``first = claim.first_index(sequences)``:

- for every ``n >= first``, ``claim.holds_at(n, sequences)`` gives the exact truth of the claim as written;
- for every ``n >= max(first, claim.regular_from)``, the claim is defined exactly if no combination in
  ``claim.divisors`` vanishes, and is then equivalent to its inequalities. There ``n >= 0``, and no coefficient has
  a pole.

All constants are real, and lie in ``claim.field``. Whether the sequences are real is for the prover to check.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.embeddings import algebraic_numbers, common_field, export, integer_zeros
from ..arithmetic.fields import RATIONALS, Field, as_rational
from ..errors import InputError, UnsupportedError
from ..operators.terms import ExactSequence
from ..syntax.trees import Node, difference
from .domains import Undefined
from .evaluation import Evaluator, Scope
from .forms import Form, Terms, Unknown, fraction
from .objects import is_symbolic
from .phrases import NAMED
from .quantifiers import read_quantifier
from .ranges import split_ranges
from .statements import index_variable, split_definitions
from .symbolic import passage_of

Sequences = Mapping[str, ExactSequence]


@dataclass(frozen=True)
class Monomial:
    """
    The product of

    - ``numerator(n) / denominator(n)``: coprime polynomials over ``claim.field.ring``, the second monic;
    - ``base^n``, for a nonzero element of that ring, which may be negative;
    - ``(k*n)!^e`` for each ``(k, e)`` in ``factorials``, with integers ``k > 0`` and ``e != 0``;
    - ``name(n + shift)^e`` for each ``((name, shift), e)`` in ``powers``, with ``e > 0``.

    Shifted factorials are rewritten: ``binomial(2*n, n)`` is ``((1, -2), (2, 1))``, and ``(n+1)!`` is ``(n+1) * n!``.

    EXAMPLES::

        sage: from sage_dfasy.reading.claims import read_claim
        sage: (monomial,) = read_claim("2^n*(n+1)!*a(n-1)^2 > 0", ["a"]).inequalities[0].numerator
        sage: monomial.numerator, monomial.base, monomial.factorials, monomial.powers
        (n + 1, 2, ((1, 1),), ((('a', -1), 2),))
    """

    numerator: Polynomial
    denominator: Polynomial
    base: Number
    factorials: tuple[tuple[int, int], ...]
    powers: tuple[tuple[Unknown, int], ...]

    def weight(self, n: int) -> Number:
        """Return the value at ``n`` without the ``powers``, in ``claim.field.ring``."""
        result = self.numerator(n) / self.denominator(n) * self.base**n
        for k, exponent in self.factorials:
            result *= ZZ(k * n).factorial() ** exponent
        return result


Combination = tuple[Monomial, ...]  # their sum; no two differ only in the rational factor; empty for zero


@dataclass(frozen=True)
class Inequality:
    """
    ``numerator / prod(factor^e for factor, e in denominator)`` is ``> 0`` if ``strict``, else ``>= 0``.

    The quotient is the larger side minus the smaller. A factor is one term of a sequence, or a sum of unlike
    monomials; its sign is not known. Each factor is among ``claim.divisors``.
    """

    numerator: Combination
    denominator: tuple[tuple[Combination, int], ...]
    strict: bool


@dataclass(frozen=True)
class Claim:
    """
    A conjunction of inequalities, as described for this module.

    - ``relations``, ``scope``: the claim as written, without its range, and what its names stand for;
    - ``label``: its name, such as ``"log-convex"``, if it was given by name;
    - ``start``: the ``k`` of a range "for n >= k" in the text, or ``None``;
    - ``shifts``: for each sequence that is mentioned, its least and greatest shift, even where terms cancel;
    - ``field``: the field that was passed to :func:`read_claim`, or a larger one if the claim has other irrational
      constants; :meth:`lift` maps the first into the second.

    EXAMPLES::

        sage: from sage_dfasy.reading.claims import read_claim
        sage: from sage_dfasy.reading.sources import read_recurrence
        sage: claim, powers = read_claim("a(n) > n^2", ["a"]), read_recurrence("a(n) = 2*a(n-1)", [1], 0).exact
        sage: [claim.holds_at(n, {"a": powers}) for n in range(6)]
        [True, True, False, False, False, True]
    """

    relations: tuple[Node, ...]
    label: str | None
    start: int | None
    inequalities: tuple[Inequality, ...]
    divisors: tuple[Combination, ...]
    regular_from: int
    shifts: Mapping[str, tuple[int, int]]
    field: Field
    _generator: Number
    _last_pole: int | None
    _expands_from: int | None  # below this, factorials and the like must be evaluated as written
    scope: Scope
    _differences: tuple[Node, ...]
    _natural: bool = False  # the range says that n is not negative

    @property
    def names(self) -> tuple[str, ...]:
        """The sequences that are mentioned."""
        return tuple(self.shifts)

    def lift(self, element: Number) -> Number:
        """Map an element of the field that was passed to :func:`read_claim` into ``self.field.ring``."""
        rational = as_rational(element)
        return self.field.ring(element.polynomial()(self._generator) if rational is None else rational)

    def first_index(self, sequences: Sequences) -> int:
        """Return the least ``n`` from which on all terms exist, and all else but quotients of terms is defined."""
        first = max(sequences[name].offset - low for name, (low, _) in self.shifts.items())
        first = max(first, 0) if self._natural else first
        expands_from = first if self._expands_from is None else self._expands_from
        limits.GAP.check(expands_from - first)
        for n in reversed(range(first, expands_from)):
            try:
                evaluator = Evaluator(self.scope, n)
                for tree in self._differences:
                    evaluator.evaluate(tree)
            except Undefined:
                first = n + 1
                break
        return first if self._last_pole is None else max(first, self._last_pole + 1)

    def value(self, combination: Combination, n: int, sequences: Sequences) -> Number:
        """Return the exact value at ``n >= regular_from``, in ``QQ``, ``AA`` or ``QQbar``."""
        term = _terms_at(n, sequences)
        return sum((export(m.weight(n), self.field) * _product(m.powers, term) for m in combination), QQ(0))

    def signs_at(self, n: int, sequences: Sequences) -> list[int] | None:
        """Return the exact sign of each inequality's quotient, or ``None`` if the claim is undefined at ``n``."""
        if n < self.regular_from:
            return self._signs_as_written(n, sequences)
        if any(self.value(divisor, n, sequences) == 0 for divisor in self.divisors):
            return None
        signs = []
        for inequality in self.inequalities:
            sign = _sign(self.value(inequality.numerator, n, sequences))
            for factor, exponent in inequality.denominator:
                sign *= _sign(self.value(factor, n, sequences)) ** exponent
            signs.append(sign)
        return signs

    def holds_at(self, n: int, sequences: Sequences) -> bool | None:
        """Tell exactly whether the claim holds at ``n``, or return ``None`` if it is undefined there."""
        signs = self.signs_at(n, sequences)
        if signs is None:
            return None
        return all(sign > 0 or (sign == 0 and not one.strict) for sign, one in zip(signs, self.inequalities))

    def _signs_as_written(self, n: int, sequences: Sequences) -> list[int] | None:
        evaluator = _Substituter(self.scope, n, _terms_at(n, sequences))
        try:
            return [_sign(evaluator.number(tree)) for tree in self._differences]
        except Undefined:
            return None


class _Substituter(Evaluator):
    """Evaluates at an index, with the values of the terms."""

    def __init__(self, scope: Scope, at: int, term: Callable[[Unknown], Number]) -> None:
        super().__init__(scope, at)
        self._term = term

    def unknown(self, name: str, shift: int) -> Form:
        return Form.of(self._term((name, shift)))

    def number(self, tree: Node) -> Number:
        value = self.evaluate(tree).constant()
        assert value is not None
        return value


class _Recorder(Evaluator):
    """Expands a claim, and notes the shifts that it mentions."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.shifts: dict[str, tuple[int, int]] = {}

    def unknown(self, name: str, shift: int) -> Form:
        low, high = self.shifts.get(name, (shift, shift))
        self.shifts[name] = min(low, shift), max(high, shift)
        return super().unknown(name, shift)


def _terms_at(n: int, sequences: Sequences) -> Callable[[Unknown], Number]:
    found: dict[Unknown, Number] = {}

    def term(unknown: Unknown) -> Number:
        if unknown not in found:
            name, shift = unknown
            sequence = sequences[name]
            if n + shift < sequence.offset:
                raise InputError(
                    f"at n = {n} the claim needs {name}({n + shift}), but {name} starts at {sequence.offset}"
                )
            found[unknown] = export(sequence.term(n + shift), sequence.field)
        return found[unknown]

    return term


def _product(powers: tuple[tuple[Unknown, int], ...], term: Callable[[Unknown], Number]) -> Number:
    result = QQ(1)
    for unknown, exponent in powers:
        result *= term(unknown) ** exponent
    return result


def _sign(number: Number) -> int:
    if number.parent() not in (ZZ, QQ):
        number = algebraic_numbers()(number)
        if number.imag() != 0:
            raise InputError("the claim compares numbers that are not real")
        number = number.real()
    return int(number.sign())


def _by_name(text: str) -> tuple[str, str] | None:
    """Return the standard name and the inequality of a claim such as ``"strictly log-convex"``."""
    letters = re.sub(r"[\s_.-]", "", text.lower()).replace("logarithmically", "log")
    match = re.fullmatch("(strictly|strict|weakly)?([a-z]*)", letters)
    if match is None or len(letters) < 4:
        return None
    label = next((name for name in NAMED if name.replace("-", "") == match[2]), None)
    strict = match[1] in ("strictly", "strict")
    if label is None or (strict and label[:3] == "non") or (match[1] == "weakly" and "=" not in NAMED[label]):
        raise InputError(f"a claim must be an inequality, or one of these names: {', '.join(NAMED)}, or strictly ...")
    return (f"strictly {label}", NAMED[label].replace("=", "")) if strict else (label, NAMED[label])


def read_claim(text: Any, names: Sequence[str], field: Field = RATIONALS) -> Claim:
    """
    Read an inequality, a chain of them, several joined by "and", or a name such as ``"log-convex"``.

    ``names`` are the sequences that it may mention; a claim by name is about the first. ``field`` is the field in
    which the caller wants the constants. ``text`` may also be a symbolic inequality.

    EXAMPLES::

        sage: from sage_dfasy.reading.claims import read_claim
        sage: claim = read_claim("0 < a(n-1) <= b(n+2) for n > 4", ["a", "b"])
        sage: [inequality.strict for inequality in claim.inequalities], claim.start, claim.shifts
        ([True, False], 5, {'a': (-1, -1), 'b': (2, 2)})
    """
    if not isinstance(text, str) and not is_symbolic(text):
        raise InputError(f"a claim must be text or a symbolic inequality, not an object of type {type(text).__name__}")
    label = None
    if isinstance(text, str) and len(text) < 100 and (named := _by_name(text)):
        label, text = named
    passage = passage_of(text, claim=True)
    clauses = passage.clauses
    if label is not None:
        for call in clauses[0].tree.find("call"):
            call.value = names[0]
    variable = index_variable(clauses, names)
    if variable is None:
        raise InputError(f"the claim mentions no term such as {' or '.join(name + '(n)' for name in names)}")
    definitions, clauses = split_definitions(clauses, (*names, variable))
    scope = Scope(variable, tuple(names), definitions)
    relations, indices = read_quantifier(split_ranges(clauses, scope), scope)
    comparisons = [comparison for relation in relations for comparison in _comparisons(relation)]
    claim = _expand(comparisons, scope, field)
    captured = any(parameter == "n" for parameter, _ in definitions.values()) and any(
        node.value == variable for _, body in definitions.values() for node in body.find("name")
    )
    if variable != "n" and (captured or "n" in definitions or "n" in claim.shifts):
        raise InputError(f"the index {variable} will be printed as n, so n cannot stand for anything else in the claim")

    passage.accept()
    return replace(claim, relations=tuple(relations), label=label, start=indices.low, _natural=indices.natural)


def _comparisons(relation: Node) -> Iterator[tuple[Node, bool]]:
    """Yield the larger side minus the smaller, and whether the sign is strict, for each link of a chain."""
    if relation.kind != "relation":
        raise relation.location.refusal("a claim must be an inequality, with <, <=, > or >=")
    for sign, left, right in zip(relation.value, relation.children, relation.children[1:]):
        if sign in ("=", "!="):
            raise right.location.refusal("only inequalities can be proved, with <, <=, > or >=", UnsupportedError)
        yield difference(left, right) if ">" in sign else difference(right, left), "=" not in sign


def _expand(comparisons: list[tuple[Node, bool]], scope: Scope, ground: Field) -> Claim:
    evaluator = _Recorder(scope)
    forms = [evaluator.expand(tree) for tree, _ in comparisons]
    if not evaluator.shifts:
        raise InputError("the claim mentions no term of a sequence")
    every = [*(form.terms for form in forms), *evaluator.divisors]
    pairs = [(shape, fraction(c)) for terms in every for shape, c in terms.items()]
    constants = [c for shape, (top, bottom) in pairs for c in (shape.base, *top.list(), *bottom.list())]
    irrational = [c for c in constants if c.parent() is not QQ and c not in QQ]
    if any(c.imag() != 0 for c in irrational):
        raise UnsupportedError("the constants and bases of a claim must be real")
    found, generator, images = ground, ground.ring.gen(), {}
    if irrational:
        found, (generator, *elements) = common_field([ground.generator.to_sage(), *irrational])
        images = dict(zip(irrational, elements))
    ring = polynomials(found.ring, "n")

    def move(number: Number) -> Number:
        return found.ring(QQ(number)) if number in QQ else images[number]

    def combination(terms: Terms) -> Combination:
        monomials = []
        for (powers, base, factorials), coefficient in terms.items():
            top, bottom = (ring([move(c) for c in p.list()]) for p in fraction(coefficient))
            monomials.append(Monomial(top, bottom, move(base), factorials, powers))
        return tuple(monomials)

    inequalities = tuple(
        Inequality(combination(form.terms), tuple((combination(factor), e) for factor, e in form.below), strict)
        for form, (_, strict) in zip(forms, comparisons)
    )
    expands_from = evaluator.regular_from
    poles = [pole for pole in evaluator.poles() if expands_from is None or pole >= expands_from]
    hidden = [root for _, (_, bottom) in pairs for root in integer_zeros(bottom)]
    return Claim(
        relations=(),
        label=None,
        start=None,
        inequalities=inequalities,
        divisors=tuple(map(combination, evaluator.divisors)),
        regular_from=max([0, expands_from or 0, *(root + 1 for root in poles + hidden)]),
        shifts=evaluator.shifts,
        field=found,
        _generator=generator,
        _last_pole=max(poles, default=None),
        _expands_from=expands_from,
        scope=scope,
        _differences=tuple(tree for tree, _ in comparisons),
    )
