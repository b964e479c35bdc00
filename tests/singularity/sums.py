"""Sums of ``(1 - z/point)^-alpha * log(1/(1 - z/point))^k``, and the method on them."""

from sage_dfasy.continuation.builtin import BuiltinEngine
from sage_dfasy.singularity.method import SingularityMethod
from tests.monomials import Monomial, with_conjugates

CASES = {
    "three dominant points": [Monomial(1, "1/2"), *with_conjugates([Monomial(("3/5", "4/5"), "1/2", 0, (1, 2))])],
    "complex exponents at a real point": with_conjugates([Monomial(-2, ("1/2", 1), 0, (3, 1))]),
    "complex sequence": [Monomial((0, 1), ("1/3", -1), 1), Monomial(-1, "1/2", 0, (2, 1))],
    "pole under a branch point": [Monomial(1, 3), Monomial(1, "1/2", 1)],
    "exponents that differ by an integer": [Monomial(1, "5/2"), Monomial(1, "-1/2", 1)],
    "pole, then a branch point on its ray": [Monomial(1, 2), Monomial("3/2", "1/2", 0, 1000)],
    "branch point, then a pole on its ray": [Monomial(1, "-1/2"), Monomial("11/10", 2, 0, 1000)],
    "two branch points on one ray": [Monomial(-1, "1/3"), Monomial("-5/4", "1/2", 0, -50)],
    "nearly dominant point": [Monomial(1, "1/2"), Monomial("-101/100", "3/2", 0, 10)],
    "poles only": [Monomial(1, 2), *with_conjugates([Monomial((0, 2), 1)])],
}


def method_of(sequence, **options):
    return SingularityMethod(sequence, sequence.ode, BuiltinEngine(), **options)
