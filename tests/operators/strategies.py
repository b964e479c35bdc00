"""Random sequences, and their terms by the definition."""

from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS
from tests.truths import GAUSSIAN, sequence_of, unit

z = polynomials(QQ, "z").gen()


@st.composite
def sequences(draw):
    """Recurrences with constant or zero coefficients, common factors, integer roots and any offset."""
    field = draw(st.sampled_from([RATIONALS, GAUSSIAN]))
    entries = st.sampled_from([0, 1, -1, 2, -3, QQ(1) / 2] + ([unit, 1 - unit] if field is GAUSSIAN else []))
    ring = polynomials(field.ring, "n")
    rows = st.lists(entries, min_size=1, max_size=3).map(ring)
    coefficients = [*draw(st.lists(rows, max_size=3)), draw(rows.filter(bool))]
    common = ring(draw(st.sampled_from([[1], [1], [-4, 1]])))
    initial = draw(st.lists(entries, min_size=1, max_size=5).filter(any))
    return sequence_of([common * row for row in coefficients], initial, draw(st.integers(-3, 3)), field)


def plain_terms(sequence, count):
    *lower, leading = sequence.recurrence.coefficients
    result = list(sequence.initial)
    while len(result) < count:
        first = len(result) - len(lower)
        index = sequence.offset + first
        result.append(-sum(p(index) * term for p, term in zip(lower, result[first:])) / leading(index))
    return result[:count]


def residual(recurrence, values, index):
    return sum(p(index) * values.get(index + i, 0) for i, p in enumerate(recurrence.coefficients))
