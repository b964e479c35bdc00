"""The calls to ore_algebra: its tail bounds, its exponents and its failures."""

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import (
    Bounds,
    dyadic,
    is_finite,
)
from sage_dfasy.continuation.singular_points import singular_points
from sage_dfasy.errors import PrecisionError, UnsupportedError
from sage_dfasy.operators.linear import DifferentialOperator
from tests.continuation.ore_cases import LOCAL, hypergeometric, needs_ore_algebra, size, z


@needs_ore_algebra
@pytest.mark.parametrize("name", LOCAL)
def test_tail_majorants_hold_at_poor_parameters(name):
    from sage_dfasy.continuation.ore_engine import local_operator

    singular, closest = singular_points(LOCAL[name])[0], Bounds(100)
    for family in singular.families:
        majorant = local_operator(singular).majorant(family.exponent, family.labels)
        for series in singular.local_series(family, 200, 600):
            for length in (family.labels[-1][0] + extra for extra in (1, 2, 5, 20)):
                for radius in (Bounds(dyadic(part * singular.convergence_radius)) for part in (0.01, 0.3, 0.7)):
                    bound = majorant.tail([p.truncate(length) for p in series], length, radius)
                    true = size(series, radius, length)
                    assert not bound < true
                    closest = closest if true.contains_zero() or not bound < 100 * true else closest.min(bound / true)
    assert closest < 4


@needs_ore_algebra
def test_the_majorant_needs_its_disk_and_every_exponent():
    from sage_dfasy.continuation.ore_engine import local_operator
    from sage_dfasy.continuation.ore_operators import translated_failures

    (singular,) = singular_points(LOCAL["late logarithm"])
    (family,) = singular.families
    majorant, series = (
        local_operator(singular).majorant(family.exponent, family.labels),
        singular.local_series(family, 9, 600)[0],
    )
    assert is_finite(majorant.tail(series, 9, Bounds(0.5)))
    assert not any(is_finite(majorant.tail(series, 9, Bounds(radius))) for radius in (1.5, 3))
    with pytest.raises(PrecisionError), translated_failures():
        majorant.tail(series, 9, Bounds(1))
    with pytest.raises(AssertionError):
        majorant.tail(series, family.labels[-1][0], Bounds(0.5))


@needs_ore_algebra
def test_the_exponents_handed_over_are_those_that_ore_algebra_would_find():
    from ore_algebra.analytic.bounds import DiffOpBound

    from sage_dfasy.continuation.ore_engine import local_operator

    operator = local_operator(singular_points(hypergeometric(QQ(9) / 4, QQ(7) / 2, QQ(1) / 5))[0])
    lowest, exponents = QQ(1) / 5 - QQ(23) / 4, operator.exponents()

    def bounds(roots):
        majorant = DiffOpBound(operator.theirs, lowest, [(0, 1)], ind_roots=roots)
        return [str(majorant(n).bound(Bounds(0.25)).mid())[:10] for n in range(1, 12)]

    assert bounds(exponents) == bounds(None) != bounds([(root - lowest, count) for root, count in exponents])


@needs_ore_algebra
def test_failures_become_refusals():
    from sage_dfasy.continuation.ore_engine import local_operator
    from sage_dfasy.continuation.ore_operators import translated_failures

    singular = singular_points(DifferentialOperator([z, (1 - 2 * z) * (1 - z)]))[1]
    with pytest.raises(UnsupportedError, match="ore_algebra failed.*singular"), translated_failures():
        local_operator(singular).transition([QQ(1) / 4, QQ(3) / 4], 53, 53)
