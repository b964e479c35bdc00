"""From an estimate to a theorem: the parts, then whole expansions by the recurrence method, against exact terms."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.analysis import Analysis
from sage_dfasy.analysis.measuring import measure
from sage_dfasy.analysis.sharpening import Sharpener, first_index
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, polynomials
from sage_dfasy.arithmetic.fields import RATIONALS
from sage_dfasy.errors import PrecisionError
from sage_dfasy.series.estimates import Estimate, Remainder, Series
from sage_dfasy.series.truncation import truncate
from tests.truths import GAUSSIAN, RECURRENCES, expansion_shares, growth, n, named, sequence_of, series_at, share, unit

HALF = QQ(1) / 2
UNIT = QQbar(-1).sqrt()
ONE = growth()
BALLS = complex_balls(200)


def series(scale, *rows, ramification=1):
    return Series(scale, ramification, tuple(ball_polynomials(200)(list(row)) for row in rows))


class Terms:
    """A sequence given by a function."""

    def __init__(self, function, real=True):
        self.function, self.real = function, real

    def balls(self, start, stop, prec):
        return [complex_balls(prec)(self.function(index)) for index in range(start, stop)]

    def is_real(self):
        return self.real


@pytest.mark.parametrize("spike", [0, 1, 2, 1999, 2000, 2001, 2004])
def test_every_index_is_measured(spike):
    source = Terms(lambda index: 3 + (7 if index == spike else 10**6 * (index > 2004)))
    assert 7 <= measure([series(ONE, [3])], ONE, source, 0, 2005, 30) < QQ(701) / 100


@pytest.mark.parametrize("real", [True, False])
def test_the_measure_is_the_largest_quotient(real):
    wave = series(growth(-3 + UNIT, UNIT, factorial=HALF, stretch=[(1 + UNIT, HALF)]), [BALLS(1, 2), 3], [0, 1])
    shown = [series(growth(-2, HALF), [1, 2, 3], [4], [0, 5], ramification=3), wave, wave.conjugate()][: 2 + real]
    reference, source = growth(-3, -HALF, 2, HALF, [(2, HALF)]), Terms(lambda index: index**3, real)
    bound = measure(shown, reference, source, 2, 12, 40)
    gaps = [(index**3 - sum(series_at(s, index) for s in shown)) / reference(index, 53) for index in range(2, 12)]
    assert 0.9999 < max(share(gap, bound) for gap in gaps) <= 1


def test_the_width_of_a_coefficient_is_part_of_the_error():
    shown = [series(ONE, [BALLS(1).add_error(QQ(1) / 8)])]
    assert measure(shown, growth(1, -1), Terms(lambda index: 1), 1, 9, 30) >= 1


def test_an_error_term_that_vanishes_is_refused():
    with pytest.raises(PrecisionError):
        measure([], growth(log=1), Terms(lambda index: 1), 1, 5, 30)


@pytest.mark.parametrize(
    ("shown", "reference", "first"),
    [
        (series(growth(2, 2), [1, 1, 1]), ONE, 0),
        (series(growth(2, 2), [1, 1, 1, 1]), ONE, 1),
        (series(growth(2, HALF), [1]), ONE, 1),
        (series(growth(2, UNIT), [1]), ONE, 1),
        (series(growth(2), [1]), growth(1, 1), 1),
        (series(growth(2), [1]), growth(log=1), 2),
        (series(growth(2), [], [1]), ONE, 2),
    ],
)
def test_the_theorem_starts_where_it_makes_sense(shown, reference, first):
    truncation = truncate(Estimate([], [], 0), 1)
    truncation.shown.append(shown)
    assert first_index(truncation, reference) == first


def test_a_doubtful_coefficient_is_kept():
    doubt = BALLS(0).add_error(QQ(10) ** -40)
    truncation = truncate(Estimate([series(ONE, [doubt, 1, 0, doubt, 1])], [], 0), 2)
    assert [scale for scale, _ in truncation.terms()] == [ONE, growth(1, -1)]
    assert truncation.reference == growth(1, -3)


@pytest.mark.parametrize("sharpen", [True, False])
@pytest.mark.parametrize("part", ["surplus", "smaller series", "transient", "remainder", "early term"])
def test_each_part_of_an_estimate_reaches_the_constant(part, sharpen):
    late = growth(QQ(19) / 20, 3)  # its share of n^-1 peaks at n = 78
    main = series(ONE, [1, 1, 10**6 * (part == "surplus")])
    extra = series(late, [1])
    estimate = Estimate(
        [main, extra] if part == "smaller series" else [main],
        [Remainder(Bounds(1), late)] if part == "remainder" else [],
        20,
        [extra] if part == "transient" else [],
    )

    def term(index):
        hump = late(index, 200) if part in ("smaller series", "transient", "remainder") else 0
        return series_at(main, index, 200) + hump + (part == "early term" and index == 19)

    truncation = truncate(estimate, 1)
    constant, start = Sharpener(truncation, truncation.reference, Terms(term), 3, 30, sharpen).bound()
    assert start == 3 if sharpen else start >= 20
    assert 0.99 < max(share((term(index) - 1) * index, constant) for index in range(start, 120)) <= 1


def checked(sequence, order, n0, sharpen):
    """Return the largest part of its error term that an expansion uses."""
    expansion = Analysis(sequence).expand(order, n0, 53, sharpen=sharpen, method="recurrence")
    start = expansion.valid_from
    assert start >= n0
    if sharpen and expansion.error is not None:
        assert start <= max(n0, sequence.offset, 2)
    indices = [*range(start, start + 24), 2 * start + 60, 2 * start + 301]
    worst = max(expansion_shares(expansion, sequence, indices, 150), default=0)
    assert worst <= 1
    return worst


@pytest.mark.parametrize("sharpen", [True, False])
@pytest.mark.parametrize("name", [name for name in RECURRENCES if name != "cube roots"])
def test_expansions_hold_and_are_sharp(name, sharpen):
    worst = checked(named(name), 2, 0, sharpen)
    # Far out, the width of the coefficient of n! hides an error of size 1/n^3.
    assert worst > 0.6 or (name, sharpen) == ("derangements", False)


_small = st.integers(-4, 4)


@settings(max_examples=25)
@given(st.lists(st.lists(_small, min_size=1, max_size=3).filter(any), min_size=2, max_size=3), st.booleans(), st.data())
def test_random_recurrences(rows, gaussian, data):
    field = GAUSSIAN if gaussian else RATIONALS
    coefficients = [polynomials(field.ring, "n")(row) for row in rows]
    coefficients[0] += unit if gaussian else 0
    check_drawn(coefficients, field, data)


@settings(max_examples=15)
@given(st.sampled_from([1, -2]), st.lists(_small, min_size=4, max_size=4), st.booleans(), st.data())
def test_random_recurrences_with_a_double_root(root, lower, ramified, data):
    a, b, c, d = lower
    middle = -2 * root * n**2 - root * (a + b + ramified) * n + d
    check_drawn([root**2 * (n**2 + a * n + c), middle, n**2 + b * n + 1], RATIONALS, data)


def check_drawn(coefficients, field, data):
    initial = data.draw(st.lists(_small, min_size=3, max_size=3).filter(any))
    sequence = sequence_of(coefficients, initial, data.draw(st.sampled_from([0, 1, -3])), field)
    checked(sequence, data.draw(st.integers(1, 4)), data.draw(st.sampled_from([0, 1, 6])), data.draw(st.booleans()))
