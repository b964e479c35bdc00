"""Exact formulas for sequences that are sums of powers of ``n`` times exponentials."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial, polynomials
from ..arithmetic.fields import Extension, adjoin, factor, integer_roots
from .linear import Recurrence
from .minimisation import nonsingular_index
from .terms import ExactSequence

_MAX_MULTIPLICITY = 400


@dataclass(frozen=True)
class ExactFormula:
    """
    ``a(n) = sum(coefficient * base^n * n^power)`` for ``n >= start``. No coefficient or base is zero.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.rational import exact_formula
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: exact_formula(ExactSequence(Recurrence([4, -4, 1]), 0, [0, 6]))
        ExactFormula(start=0, terms=[(2, 1, 3)])
    """

    start: int
    terms: list[tuple[Algebraic, int, Algebraic]]  # base, power, coefficient


class _Conjugate(Algebraic):
    """A number with the minimal polynomial of another, which at a high degree takes far longer than all the rest."""

    def __init__(self, value: Algebraic, other: Algebraic) -> None:
        super().__init__(value._enclose, lambda: other.minpoly)

    @cached_property
    def minpoly(self) -> Polynomial:
        return self._annihilator()


def exact_formula(sequence: ExactSequence, shift: int = 0, max_order: int | None = None) -> ExactFormula | None:
    """
    Return a proved formula with all powers at least ``-shift``, or ``None``.

    ``max_order`` limits the order of the constant recurrence of ``n^shift * a(n)``. Without it, the only formulas
    that are missed have powers in the hundreds, or start tens of thousands of terms late.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: from sage_dfasy.operators.rational import exact_formula
        sage: from sage_dfasy.operators.terms import ExactSequence
        sage: fibonacci = ExactSequence(Recurrence([1, 1, -1]), 0, [0, 1])
        sage: [base.minpoly for base, _, _ in exact_formula(fibonacci).terms]
        [x^2 - x - 1, x^2 - x - 1]
    """
    recurrence, ring = sequence.reduced_recurrence, polynomials(sequence.field.ring)
    start = max(nonsingular_index(sequence), 1) if shift else nonsingular_index(sequence)

    def weighted(low: int, high: int) -> list[Number]:
        return [term * ZZ(n) ** shift for n, term in enumerate(sequence.terms(low, high), low)]

    candidates = list(_candidates(recurrence, shift, max_order or _MAX_MULTIPLICITY))
    annihilator = ring.one()
    for irreducible, multiplicity in candidates:
        annihilator *= irreducible**multiplicity
    order = annihilator.degree()
    if not _annihilates(annihilator, weighted(start, start + order + 2)):
        return None
    # The terms from start on are the coefficients at infinity of numerator/annihilator.
    numerator = (annihilator * ring(weighted(start, start + order)[::-1])) >> order
    common = annihilator.gcd(numerator)
    numerator, annihilator = numerator // common, annihilator // common
    order = annihilator.degree()
    if max_order is not None and order > max_order:
        return None
    factors = [(f, int(annihilator.valuation(f))) for f, _ in candidates if not annihilator % f]
    growth = recurrence.degree + recurrence.order * shift
    enough = order + growth * sum(f.degree() for f, _ in factors) + recurrence.order
    if not _annihilates(annihilator, weighted(start, start + enough)):  # Lemma 2.4
        return None

    terms = []
    for irreducible, multiplicity in factors:
        extension = adjoin(irreducible)
        coefficients = _polynomial_factor(numerator, annihilator, extension, multiplicity, start)
        firsts: dict[int, Algebraic] = {}
        for field in extension.embeddings(sequence.field):
            base = field.algebraic(extension.root)
            for k, value in ((k, field.algebraic(c)) for k, c in enumerate(coefficients) if c):
                if multiplicity == 1 and not value._known and sequence.field.ring is QQ and 0 <= start <= order:
                    divisor = annihilator.derivative() << start
                    value = Algebraic(value._enclose, partial(_quotients, numerator, divisor, irreducible))
                first = firsts.setdefault(k, value)
                terms.append((base, k - shift, value if value is first or value._known else _Conjugate(value, first)))
    lowest = max(sequence.offset, 1) if shift else sequence.offset
    defects = annihilator.reverse() * ring(weighted(lowest, start + order))
    while start > lowest and not defects[start - 1 - lowest + order]:
        start -= 1
    return ExactFormula(start, terms)


def _quotients(top: Polynomial, bottom: Polynomial, irreducible: Polynomial) -> Polynomial:
    """Return a polynomial that vanishes at ``top/bottom`` of each root. The quotient itself would be far taller."""
    monic: Any = irreducible.monic()
    norms = [(y, monic.resultant(y * bottom - top)) for y in range(monic.degree() + 1)]
    return monic.parent().lagrange_polynomial(norms)


def _annihilates(characteristic: Polynomial, values: list[Number]) -> bool:
    """Tell whether the values satisfy the constant recurrence with this characteristic polynomial."""
    product = characteristic.reverse() * characteristic.parent()(values)
    return not product.truncate(len(values)) >> characteristic.degree()


def _candidates(recurrence: Recurrence, shift: int, limit: int) -> Iterator[tuple[Polynomial, int]]:
    """Yield the minimal polynomial of each possible base, with a bound on its multiplicity."""
    ring, degree = polynomials(recurrence.field.ring), recurrence.degree
    layers = [ring([p[j] for p in recurrence.coefficients]) for j in range(degree + 1)]
    for irreducible, multiplicity in factor(layers[-1]):
        if irreducible[0]:
            powers = [k + shift + 1 for k in _integer_exponents(layers, irreducible, multiplicity)]
            powers = [k for k in powers if 0 < k <= limit]
            if powers:
                yield irreducible, max(powers)


def _integer_exponents(layers: list[Polynomial], irreducible: Polynomial, multiplicity: int) -> list[int]:
    """Return the integers ``k`` for which ``root^n * n^k`` can be the leading term of a solution."""
    ring, degree = irreducible.parent(), len(layers) - 1
    for drop in range(multiplicity + 1):
        # The recurrence is sum(q_k(n) * Delta^k) on root^n * u(n). Look at the coefficients of n^(degree - drop + k).
        indicial, falling = [ring.zero()] * irreducible.degree(), ring.one()
        for k in range(drop + 1):
            if degree - drop + k >= 0:
                layer = layers[degree - drop + k]
                value = ring([c * ZZ(i).binomial(k) for i, c in enumerate(layer.list())]) % irreducible
                indicial = [total + falling * value[j] for j, total in enumerate(indicial)]
            falling *= ring.gen() - k
        if any(indicial):
            common = ring.zero()
            for coordinate in indicial:
                common = common.gcd(coordinate)
            return integer_roots(common)
    raise AssertionError("a root has a higher multiplicity than its factor")


def _polynomial_factor(
    numerator: Polynomial, denominator: Polynomial, extension: Extension, multiplicity: int, start: int
) -> list[Number]:
    """Return ``P`` as a list, where ``P(n) * root^n`` is the residue of ``x^(n - start) * fraction`` (Lemma 2.5)."""
    ring, root = polynomials(extension.ring), extension.root

    def expanded(polynomial: Polynomial, shift: int, length: int) -> Polynomial:
        """Expand ``x^shift * polynomial(x) / root^shift`` at ``x = root * exp(t)``."""
        values, series = [extension.lift(c) * root**j for j, c in enumerate(polynomial.list())], []
        for k in range(length):
            series.append(sum(values, extension.ring.zero()) / ZZ(k).factorial())
            values = [value * (j + shift) for j, value in enumerate(values)]
        return ring(series)

    unit = expanded(denominator, 0, 2 * multiplicity) >> multiplicity
    series = expanded(numerator, 1 - start, multiplicity) * unit.inverse_series_trunc(multiplicity)
    scale = root ** (1 - start)
    return [series[multiplicity - 1 - k] * scale * (QQ(1) / ZZ(k).factorial()) for k in range(multiplicity)]
