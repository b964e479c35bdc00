"""Terms grouped by their growth, up to rational powers of ``n`` and powers of ``log(n)``."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from sage.rings.rational_field import QQ

from ..arithmetic.balls import AnyBall, Rational, ball_polynomials
from ..arithmetic.guesses import rational_difference
from .estimates import Series
from .growth import Growth


@dataclass
class Family:
    """
    The sum of ``members[power, log] * growth(n) * n^power * log(n)^log``, with rational powers.

    EXAMPLES::

        sage: from sage_dfasy.series.families import Family, Growth
        sage: f = Family(Growth(), {(1/2, 0): CBF(1), (-1/2, 0): CBF(3)}).series()
        sage: f.growth.power.rational, f.polynomials
        (1/2, (3.000000000000000*x + 1.000000000000000,))
    """

    growth: Growth
    members: dict[tuple[Rational, int], AnyBall]

    def series(self) -> Series:
        top = max(power for power, _ in self.members)
        ramification = math.lcm(*(int((top - power).denominator()) for power, _ in self.members))
        rows: list[dict[int, AnyBall]] = [{} for _ in range(1 + max(log for _, log in self.members))]
        for (power, log), coefficient in self.members.items():
            rows[log][int((top - power) * ramification)] = coefficient
        ring = ball_polynomials(max(c.parent().precision() for c in self.members.values()))
        dense = tuple(ring([row.get(k, 0) for k in range(1 + max(row, default=0))]) for row in rows)
        return Series(self.growth.times(top), ramification, dense)


def family_of(families: list[Family], growth: Growth) -> tuple[Family, Rational]:
    """
    Return the family of a growth, founding it if need be, and the power of ``n`` that the growth has in it.

    EXAMPLES::

        sage: from sage_dfasy.series.families import Growth, family_of
        sage: families = []
        sage: [family_of(families, Growth().times(power))[1] for power in (1, 5/2)], len(families)
        ([0, 3/2], 1)
    """
    for family in families:
        if replace(family.growth, power=growth.power, log=growth.log) == growth:
            gap = rational_difference(growth.power, family.growth.power)
            if gap is not None:
                return family, gap
    families.append(Family(replace(growth, log=0), {}))
    return families[-1], QQ(0)
