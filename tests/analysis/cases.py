"""Sequences that the tests of this room share, and a check of an expansion against their terms."""

from sage.rings.complex_arb import ComplexBallField
from sage.rings.real_arb import RealBallField

Reals, Complexes = RealBallField(300), ComplexBallField(300)
PI = Reals.pi()
WALKS = "(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2]
APERY = "n^3*a(n) = (34*n^3-51*n^2+27*n-5)*a(n-1) - (n-1)^3*a(n-2)", [1, 5]
MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1]
LEGENDRE = "(n+2)*a(n+2) = (2*n+3)*a(n+1) - 5*(n+1)*a(n)", [1, 1]
HARMONIC = "(n+2)*a(n+2) = (2*n+3)*a(n+1) - (n+1)*a(n)", [0, 1]
FRANEL = "(n+1)^2*a(n+1) = (7*n^2+7*n+2)*a(n) + 8*n^2*a(n-1)", [1, 2]
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1]
LAGUERRE = "(n+1)*a(n+1) = (2*n+2)*a(n) - n*a(n-1)", [1, 2]
KAUERS_PILLWEIN = "2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+4)*(n+1)*a(n)", [1, "1/4"]
OTHER_SHEET_TIMES_EXP = "(18*z^2-34*z+16)*Dz^2 - (36*z^2-113*z+76)*Dz + 18*z^2-79*z+69", ["1/4", "11/32"]


def closest_approach(sequence, expansion, count=120):
    """Check the bound on exact terms, and return the largest ratio of the true error to it."""
    start, worst = expansion.valid_from, 0.0
    for n in [*range(start, start + count), start + 500, start + 1501]:
        total = sum(Complexes(t.coefficient) * Complexes(t.growth(n, 300)) for t in expansion.terms)
        gap = abs(Complexes(sequence[n]) - total)
        bound = 0 if expansion.error is None else Reals(expansion.error.constant) * expansion.error.growth(n, 300)
        assert not gap > bound, n
        if bound:
            worst = max(worst, float((gap / bound).lower()))
    return worst


def shapes(expansion):
    return [(term.base, term.power, term.log) for term in expansion.terms]


def agrees(ball, value, bits=50):
    return Complexes(ball).overlaps(Complexes(value)) and ball.accuracy() >= bits
