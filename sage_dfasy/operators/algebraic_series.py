"""Power series that satisfy a polynomial equation ``P(z, y) = 0``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from ..arithmetic.balls import Number, Polynomial, Ring, polynomials
from ..arithmetic.fields import Field, factor, integer_roots
from ..errors import InputError, UnsupportedError
from ..pickles import Stored
from . import curves
from .contradictions import Contradiction
from .conversion import to_recurrence
from .curves import Curve
from .dependencies import first_dependency
from .division import remainder
from .linear import DifferentialOperator
from .minimisation import REACH, determining_index, first_nonzero_index, unknowns
from .relations import HELD_OUT, Column, System, collect, least_relation
from .terms import ExactSequence

_DEGREES = (8, 12, 20)  # in y, by effort
_MAX_VALUATION = 200


class AlgebraicEquation(Stored):
    """
    The irreducible equation ``sum(coefficients[j](z) * y^j) = 0``. Coefficients are polynomials or lists.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.algebraic_series import AlgebraicEquation
        sage: AlgebraicEquation([[-1], [0], [1, -4]], RATIONALS).ode()
        DifferentialOperator([2, 4*z - 1])
    """

    def __init__(self, coefficients: Iterable[Any], field: Field) -> None:
        self.field = field
        self.coefficients = DifferentialOperator(coefficients, field).primitive().coefficients  # scaled alike
        self.branches: dict[Any, Any] = {}  # what puiseux.py has worked out, by minimal polynomial of the point

    def _state(self) -> tuple[Any, ...]:
        return [p.list() for p in self.coefficients], self.field

    def __repr__(self) -> str:
        return f"AlgebraicEquation({list(self.coefficients)})"

    @property
    def degree(self) -> int:
        """The degree in ``y``."""
        return len(self.coefficients) - 1

    def _times_root(self, row: list[Polynomial]) -> list[Polynomial]:
        """Multiply by ``y`` and by the leading coefficient, which needs no fractions."""
        *lower, leading = self.coefficients
        return [leading * entry - row[-1] * p for entry, p in zip([leading.parent().zero(), *row], lower)]

    def solves_riccati(self, ode: DifferentialOperator) -> bool:
        """Tell whether ``ode`` annihilates each ``f`` such that ``z*f'/f`` is a root (Lemma 2.16)."""
        leading, ring = self.coefficients[-1], self.coefficients[-1].parent()
        fractions, (rows, bottom) = ring.fraction_field(), self._derivation()
        quotient = [fractions(int(j == 0)) for j in range(self.degree)]  # a derivative of f, over f
        total = [fractions.zero()] * self.degree
        for coefficient in ode.coefficients:
            total = [t + ring(coefficient.list()) * q for t, q in zip(total, quotient)]
            quotient = [
                q.derivative() + sum(p * row[j] / bottom for p, row in zip(quotient, rows)) + product / (leading << 1)
                for j, (q, product) in enumerate(zip(quotient, self._times_root(quotient)))
            ]
        return not any(total)

    def _derivation(self) -> tuple[list[list[Polynomial]], Polynomial]:
        """Return the derivatives of ``1, y, ..., y^(degree - 1)`` in that basis, and their common denominator."""
        leading, degree = self.coefficients[-1], self.degree
        ring = leading.parent()
        *lower, _ = self.coefficients

        def multiples(row: list[Polynomial], below: Polynomial) -> Iterator[tuple[list[Polynomial], Polynomial]]:
            """Yield ``y^j * row/below`` for ``j < degree``."""
            for _ in range(degree):
                yield row, below
                row, below = _cancelled(self._times_root(row), below * leading)

        by_y = [j * p for j, p in enumerate(self.coefficients)][1:]
        by_z = [leading * p.derivative() - leading.derivative() * p for p in lower]
        columns = [*multiples(by_y, ring.one()), (by_z, leading)]
        multipliers = _dependency((dict(enumerate(row)) for row, _ in columns), ring)
        *slope, bottom = (m * below for m, (_, below) in zip(multipliers, columns))  # y' = slope(y)/bottom
        rows = list(multiples(*_cancelled(slope, bottom)))[:-1]
        common = reduce(lambda a, b: a.lcm(b), (below for _, below in rows), ring.one())
        scaled = [[p * (j * common // below) for p in row] for j, (row, below) in enumerate(rows, 1)]
        return [[ring.zero()] * degree, *scaled], common

    def ode(self) -> DifferentialOperator:
        """Return the operator of least order that annihilates the roots (Lemma 2.7)."""
        leading, ring = self.coefficients[-1], self.coefficients[-1].parent()
        rows, bottom = self._derivation()
        denominators: list[Polynomial] = []

        def derivatives() -> Iterator[dict[int, Polynomial]]:
            top, below = [ring(int(j == 1)) for j in range(self.degree)], ring.one()
            if self.degree == 1:
                top, below = [-self.coefficients[0]], leading
            while True:
                denominators.append(below)
                yield dict(enumerate(top))
                # below'/below = rate/scale, and bottom divides scale.
                scale = bottom.lcm(below // below.gcd(below.derivative()))
                rate, excess = below.derivative() * scale // below, scale // bottom
                top = [
                    p.derivative() * scale - p * rate + excess * sum(q * row[j] for q, row in zip(top, rows))
                    for j, p in enumerate(top)
                ]
                top, below = _cancelled(top, below * scale)

        multipliers = _dependency(derivatives(), ring)
        return DifferentialOperator([m * d for m, d in zip(multipliers, denominators)], self.field).primitive()


def _cancelled(row: list[Polynomial], below: Polynomial) -> tuple[list[Polynomial], Polynomial]:
    """Return the vector ``row/below`` in lowest terms."""
    common = reduce(lambda a, b: a.gcd(b), row, below)
    return [p // common for p in row], below // common


def _dependency(vectors: Iterable[dict[int, Polynomial]], ring: Ring) -> list[Polynomial]:
    multipliers = first_dependency(vectors, ring)
    if multipliers is None:
        raise AssertionError("more vectors than dimensions were independent")
    return multipliers


@dataclass(frozen=True)
class Germ:
    """
    The roots of ``component`` that start with ``prefix``: they are ``prefix + z^len(prefix) * (root of rest)``.

    EXAMPLES::

        sage: from sage_dfasy.operators.algebraic_series import Germ
        sage: z = polygen(QQ, "z"); curve = [z^0, -z^0, z]
        sage: Germ(curve, (), curve).terms(5)
        [1, 1, 2, 5, 14]
    """

    component: Curve
    prefix: tuple[Number, ...]
    rest: Curve

    def followed_by(self, term: Number) -> Germ:
        return Germ(self.component, (*self.prefix, term), curves.stretched(curves.translated(self.rest, term), 1))

    def terms(self, count: int) -> list[Number]:
        """Return the first terms, if there is only one root."""
        fibre, missing = curves.fibre(self.rest), max(count - len(self.prefix), 0)
        tail = curves.series_root(self.rest, -fibre[0] / fibre[1], missing).padded_list(missing)
        return [*self.prefix, *tail][:count]


def _next_terms(germs: Sequence[Germ]) -> Polynomial:
    """Return the polynomial whose roots are the possible next terms, once for each branch."""
    product = curves.fibre(germs[0].rest)
    for germ in germs[1:]:
        product *= curves.fibre(germ.rest)
    return product


def _follow(germs: Sequence[Germ], term: Number) -> list[Germ]:
    return [germ.followed_by(term) for germ in germs if not curves.fibre(germ.rest)(term)]


def _describe(irreducible: Polynomial) -> str:
    return str(-irreducible[0]) if irreducible.degree() == 1 else f"a root of {irreducible}"


def _only_series(germs: Sequence[Germ]) -> Germ | None:
    """Return the one power series among the germs, or ``None`` if there is none. Refuse if there may be several."""
    while (choices := _next_terms(germs)).degree() > 1:
        options = [f for f, _ in factor(choices)]
        if len(options) == 1 and options[0].degree() == 1:
            germs = _follow(germs, -options[0][0])
            continue
        series = {f: _only_series(_follow(germs, -f[0])) for f in options if f.degree() == 1}
        options = [f for f in options if f.degree() > 1 or series[f] is not None]
        if sum(f.degree() for f in options) > 1:
            index = len(germs[0].prefix)
            raise InputError(
                f"too few terms to select a branch of the equation: give the terms up to a({index}), "
                f"which may be {' or '.join(map(_describe, options))}"
            )
        return series[options[0]] if options else None
    return next((germ for germ in germs if curves.fibre(germ.rest).degree() == 1), None)


def series_roots(curve: Curve) -> tuple[list[Germ], list[tuple[tuple[Number, ...], Polynomial]]]:
    """
    Return a germ for each power series root over the curve's field.

    Also return where other roots leave that field: the terms up to there, and the polynomial of the next one.

    EXAMPLES::

        sage: from sage_dfasy.operators.algebraic_series import series_roots
        sage: z = polygen(QQ, 'z')
        sage: sorted(germ.terms(3) for germ in series_roots([-1 - 2*z, 0*z, z^0])[0])
        [[-1, -1, 1/2], [1, 1, -1/2]]
    """
    found, others = [], []
    pending = [Germ(component, (), curves.normalised(component)) for component in curves.components(curve)]
    for germ in pending:
        fibre = curves.fibre(germ.rest)
        if fibre.degree() == 1:
            found.append(germ)
        for option, _ in factor(fibre) if fibre.degree() > 1 else ():
            if option.degree() == 1:
                pending.append(germ.followed_by(-option[0]))
            else:
                others.append((germ.prefix, option))
    return found, others


def _select(components: Sequence[Curve], terms: Sequence[Number]) -> Germ:
    """Return the only power series root that starts with ``terms`` (Lemma 2.6)."""
    germs = [Germ(component, (), curves.normalised(component)) for component in components]
    for index, term in enumerate(terms):
        choices = _next_terms(germs)
        if choices.degree() <= 1:
            break
        if choices(term):
            raise _contradiction(index, term, " or ".join(_describe(f) for f, _ in factor(choices)))
        germs = _follow(germs, term)
    germ = _only_series(germs)
    if germ is None:
        start = " that starts with these terms" if germs[0].prefix else ""
        raise InputError(f"the equation has no power series solution{start}: it needs negative or fractional powers")
    for index, (term, implied) in enumerate(zip(terms, germ.terms(len(terms)))):
        if term != implied:
            raise _contradiction(index, term, implied)
    return germ


def _contradiction(index: int, given: Number, implied: object) -> InputError:
    return Contradiction(f"a({index}) is given as {given}, but the equation implies {implied}")


def from_equation(
    polynomial: Iterable[Any], terms: Iterable[Number], field: Field
) -> tuple[ExactSequence, AlgebraicEquation]:
    """
    Return the coefficients of the power series root that starts with ``terms``, and its irreducible equation.

    ``polynomial`` lists the coefficients of ``y^0, y^1, ...``: polynomials in ``z``, or lists of their coefficients.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.fields import RATIONALS
        sage: from sage_dfasy.operators.algebraic_series import from_equation
        sage: catalan, equation = from_equation([[1], [-1], [0, 1]], [], RATIONALS)
        sage: catalan.terms(0, 6)
        [1, 1, 2, 5, 14, 42]
    """
    ring = polynomials(field.ring, "z")
    curve = [ring(row.list() if hasattr(row, "variable_name") else row) for row in polynomial]
    while curve and not curve[-1]:
        curve.pop()
    if len(curve) < 2:
        raise InputError("the equation does not involve the unknown series")
    germ = _select(curves.components(curve), [field.ring(term) for term in terms])
    equation = AlgebraicEquation(germ.component, field)
    ode = equation.ode()
    recurrence = to_recurrence(ode)
    count = max([0, *(root + 1 for root in integer_roots(recurrence.leading))]) + recurrence.order
    if count > REACH:
        raise UnsupportedError(f"the recurrence of this series only takes over after {count} terms")
    return ExactSequence(recurrence, 0, germ.terms(count), 0, ode), equation


def find_equation(sequence: ExactSequence, ode: DifferentialOperator, effort: int = 1) -> AlgebraicEquation | None:
    """
    Return a proved equation for ``y = sum(a(n)*z^n for n >= offset)``, or ``None`` if none is found.

    ``ode`` must annihilate ``y``.

    EXAMPLES::

        sage: from sage_dfasy.operators.algebraic_series import find_equation
        sage: from sage_dfasy.operators.conversion import to_ode
        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: central = ExactSequence(Recurrence([[-2, -4], [1, 1]]), 0, [1])
        sage: find_equation(central, to_ode(central))
        AlgebraicEquation([1, 0, 4*z - 1])
    """
    stop, field = determining_index(sequence, ode), sequence.field
    if stop is None:
        return None
    first = first_nonzero_index(sequence, stop)
    if first is None:
        return AlgebraicEquation([[0], [1]], field)
    if abs(first) > _MAX_VALUATION * effort:
        return None
    size = unknowns(sequence, effort)
    terms = sequence.terms(first, max(first + size + 2 * HELD_OUT, stop))
    equation = guess_equation(terms, field, effort, size)
    if equation is None:
        return None
    equation = AlgebraicEquation(curves.stretched(list(equation.coefficients), -first), field)
    return equation if remainder(ode, equation.ode()) is None else None  # Lemma 2.7


def guess_equation(terms: list[Number], field: Field, effort: int, size: int) -> AlgebraicEquation | None:
    """Guess an equation with at most ``size`` coefficients. It has a power series root that starts with ``terms``."""
    curve = _guess_curve(terms[: size + 2 * HELD_OUT], field, _DEGREES[min(max(effort, 1), 3) - 1], size)
    if curve is None:
        return None
    try:
        return AlgebraicEquation(_select(curves.components(curve), terms).component, field)
    except InputError:
        return None


def _guess_curve(terms: list[Number], field: Field, degree: int, size: int) -> Curve | None:
    ring = polynomials(field.ring, "z")
    series, powers = ring(terms), [ring.one()]
    for _ in range(degree):
        powers.append(powers[-1]._mul_trunc_(series, len(terms)))
    system = System([power.padded_list(len(terms)) for power in powers], 0, field.ring)
    # A low degree in y leaves room for a high degree in z.
    for top in sorted({2, 4, degree // 2, degree}):
        found = least_relation(system, lambda power, delay: Column(power, -delay, 0), top, 0, size)
        if found is not None and any(column.source for column in found):
            return collect({(c.source, -c.shift): value for c, value in found.items()}, ring)
    return None
