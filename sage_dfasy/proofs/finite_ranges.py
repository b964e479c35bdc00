"""Check a claim at one index after another: with balls, and exactly where balls cannot tell."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import RealBall, real_balls
from ..arithmetic.fields import Field
from ..operators.terms import ExactSequence
from ..progress import report
from ..reading.claims import Claim, Combination, Monomial, Sequences

_PREC = 192

Signs = Sequence[int]


class Layout:
    """The distinct combinations of a claim, and how its truth follows from their signs."""

    def __init__(self, claim: Claim) -> None:
        self.combinations: list[Combination] = []
        self.divisors = [self._number(divisor) for divisor in claim.divisors]
        self.inequalities = [
            (self._number(one.numerator), [(self._number(factor), e) for factor, e in one.denominator], one.strict)
            for one in claim.inequalities
        ]

    def _number(self, combination: Combination) -> int:
        if combination not in self.combinations:
            self.combinations.append(combination)
        return self.combinations.index(combination)

    def holds(self, signs: Signs) -> bool | None:
        """Tell whether the claim holds, or return ``None`` if it is undefined."""
        if not all(signs[number] for number in self.divisors):
            return None
        return all(
            signs[top] * math.prod(signs[factor] ** e for factor, e in below) >= int(strict)
            for top, below, strict in self.inequalities
        )


def _real(field: Field, number: Any) -> RealBall:
    return real_balls(_PREC)(number) if field.ring is QQ else field.ball(number, _PREC).real()


class _Weight:
    """Encloses a monomial without its terms of sequences."""

    def __init__(self, monomial: Monomial, field: Field) -> None:
        self.monomial = monomial
        self._top = [_real(field, c) for c in monomial.numerator.list()]
        self._bottom = [_real(field, c) for c in monomial.denominator.list()]
        self._base = None if monomial.base == 1 else _real(field, monomial.base)

    def __call__(self, n: int) -> RealBall:
        index = real_balls(_PREC)(n)
        value = _horner(self._top, index) / _horner(self._bottom, index)
        for k, exponent in self.monomial.factorials:
            value *= (k * index + 1).gamma() ** exponent
        return value if self._base is None else value * self._base**n


class _Window:
    """The terms of a sequence from ``n + low`` to ``n + high``, as ``n`` advances."""

    def __init__(self, sequence: ExactSequence, low: int, high: int, start: int, stop: int) -> None:
        self._field, self._low = sequence.field, low
        self._stream = sequence.fractions(start + low, stop + high)
        self._terms: deque[tuple[Any, Any, RealBall]] = deque(maxlen=high - low + 1)
        for _ in range(high - low):
            self.advance()

    def advance(self) -> None:
        top, bottom = next(self._stream)
        self._terms.append((top, bottom, _real(self._field, top) / real_balls(_PREC)(bottom)))

    def ball(self, shift: int) -> RealBall:
        return self._terms[shift - self._low][2]

    def exact(self, shift: int) -> Any:
        top, bottom, _ = self._terms[shift - self._low]
        return top / bottom


class Checker:
    """Decides a claim at given indices. ``equalities`` lists those seen so far where two sides are equal."""

    def __init__(self, claim: Claim, sequences: Sequences) -> None:
        self.claim, self.sequences, self.layout = claim, sequences, Layout(claim)
        self.equalities: list[int] = []
        self._is_rational = all(field.ring is QQ for field in (claim.field, *(s.field for s in sequences.values())))
        self._weights = [[_Weight(m, claim.field) for m in combination] for combination in self.layout.combinations]

    def verdicts(self, start: int, stop: int) -> Iterator[tuple[int, bool | None]]:
        """Yield each index with the truth of the claim, which is ``None`` where it is undefined."""
        claim, regular = self.claim, min(stop, max(start, self.claim.regular_from))
        for n in range(start, regular):
            signs = claim.signs_at(n, self.sequences)
            self.equalities += [n] * (signs is not None and 0 in signs)
            yield n, claim.holds_at(n, self.sequences)
        if regular >= stop:
            return
        windows = {name: _Window(self.sequences[name], *ends, regular, stop) for name, ends in claim.shifts.items()}
        for n in range(regular, stop):
            report("checking terms", n - start, stop - start)
            for window in windows.values():
                window.advance()
            signs = [self._sign(number, n, windows) for number in range(len(self._weights))]
            self.equalities += [n] * (0 in signs)
            yield n, self.layout.holds(signs)

    def _sign(self, number: int, n: int, windows: dict[str, _Window]) -> int:
        total = real_balls(_PREC).zero()
        for weight in self._weights[number]:
            value = weight(n)
            for (name, shift), exponent in weight.monomial.powers:
                value *= windows[name].ball(shift) ** exponent
            total += value
        if total > 0 or total < 0:
            return 1 if total > 0 else -1
        combination = self.layout.combinations[number]
        if not self._is_rational:
            exact = self.claim.value(combination, n, self.sequences)
            return 0 if exact == 0 else int(exact.real().sign())
        products = (math.prod(windows[name].exact(k) ** e for (name, k), e in m.powers) for m in combination)
        return int(sum((m.weight(n) * product for m, product in zip(combination, products)), QQ(0)).sign())

    def vanishes_by_recurrence(self, number: int, n: int) -> bool:
        """Tell whether a combination is zero at ``n`` for every solution of the recurrences (Lemma 8.10)."""
        if not self._is_rational or n < self.claim.regular_from:
            return False
        forms, n = {}, ZZ(n)
        for name, (low, high) in self.claim.shifts.items():
            sequence = self.sequences[name]
            *lower, leading = sequence.reduced_recurrence.coefficients
            if n + low < sequence.reduced_start:
                return False
            rows = [[QQ(int(i == j)) for j in range(len(lower))] for i in range(len(lower))]
            for k in range(high - low + 1 - len(lower)):
                weights = [-p(n + low + k) / leading(n + low + k) for p in lower]
                rows.append([sum(w * row[j] for w, row in zip(weights, rows[k:])) for j in range(len(lower))])
            forms.update({(name, low + k): row for k, row in enumerate(rows)})
        total: Counter[Any] = Counter()
        for monomial in self.layout.combinations[number]:
            terms: Counter[Any] = Counter({(): monomial.numerator(n) / monomial.denominator(n)})
            for name, shift in (unknown for unknown, exponent in monomial.powers for _ in range(exponent)):
                previous, terms = terms, Counter()
                for key, value in previous.items():
                    for j, weight in enumerate(forms[name, shift]):
                        terms[tuple(sorted((*key, (name, j))))] += value * weight
            for key, value in terms.items():
                total[monomial.base, monomial.factorials, key] += value
        return not any(total.values())


def _horner(coefficients: list[RealBall], point: RealBall) -> RealBall:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * point + coefficient
    return total
