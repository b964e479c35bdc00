"""The limits on input. Each is checked before the work that it guards; docs/input.md lists them."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from .errors import InputError


class Limit(NamedTuple):
    r"""
    The largest amount of something that input may have.

    EXAMPLES::

        sage: from sage_dfasy.limits import Limit
        sage: Limit("the degree", 1000).check(1001)
        Traceback (most recent call last):
        ...
        InputError: the degree is 1001, past the limit of 1000
    """

    subject: str
    most: int

    def check(self, amount: Any) -> None:
        if amount > self.most:
            raise InputError(f"{self.subject} is {brief(amount)}, past the limit of {self.most}")


def brief(value: Any, width: int = 60) -> str:
    r"""
    Write a value for a message, leaving out the middle of a long one.

    EXAMPLES::

        sage: from sage_dfasy.limits import brief
        sage: brief(2^300, width=20)
        '2037035976...3397376'
    """
    text = str(ZZ(value) if type(value) is int else value)  # Python refuses to print long integers
    return text if len(text) <= width else f"{text[: width // 2]}...{text[-width // 3 :]}"


TEXT = Limit("the length of the text", 1_000_000)
TOKENS = Limit("the number of symbols in the text", 100_000)
NESTING = Limit("the depth of nesting", 100)
ORDER = Limit("the order of the equation", 500)
SHIFT = Limit("the size of a shift", 1000)
DEGREE = Limit("the degree", 1000)
EXPONENT = Limit("the size of an exponent", 100_000)
FACTORIAL = Limit("the argument of a factorial", 100_000)
BITS = Limit("the size in bits of a number or an expanded polynomial", 10_000_000)
WORK = Limit("the number of steps needed to expand the text", 150_000)
SUMMANDS = Limit("the number of unlike terms in an inhomogeneous part", 12)
FIELD_DEGREE = Limit("the degree of the number field", 16)
OFFSET = Limit("the size of the offset", 1_000_000)
REACH = Limit("the distance from the offset to the last term that is given or needed", 100_000)
GAP = Limit("the number of terms to compute before the last one that is given or needed", 10_000)
INDEX = Limit("the index of a term", 10_000_000)
SLICE = Limit("the number of terms in a slice", 100_000)
FILE = Limit("the size of the file in bytes", 200_000_000)
EXPANSION_ORDER = Limit("order", 500)
START = Limit("n0", 10**18)
PRECISION = Limit("prec", 1_000_000)
DIGITS = Limit("digits", 10_000)
POINTS = Limit("the number of points in known_analytic", 10_000)
CHECKED = Limit("limit", 10**12)
DEPTH = Limit("the depth of nesting of operations", 220)
NAME = Limit("the length of a name", 100)
NAMES = Limit("the number of names", 100)
ABBREVIATIONS = Limit("the number of abbreviations", 500)
REMARKS = Limit("the number of remarks", 100)
PERIOD = Limit("the period of floor, ceiling or mod", 6)
RADICAND = Limit("the size in bits of a number under a root", 500)
ALGEBRAIC_DEGREE = Limit("the degree of the equation in the series", 16)
BINDERS = Limit("the number of sums, products, integrals and square brackets", 300)
STATEMENTS = Limit("the number of sentences that define the sequence", 10)
NODES = Limit("the size of the formula with its abbreviations written out", 20_000)
READINGS = Limit("the number of ambiguous places", 3)
SUMMANDS_EVALUATED = Limit("the number of summands and factors to evaluate", 3_000_000)
THRESHOLD = Limit("the index from which the recurrence of this definition is proved", 2000)
PIECES = Limit("the number of linear pieces of a limit or a condition", 64)
TERMS = Limit("the number of unlike terms in the expanded formula", 200)
COMPARISONS = Limit("the number of comparisons, conditions and abbreviations in a claim", 100)
ITERATIONS = Limit("the k of k-log-convex or k-log-concave", 5)
LAGUERRE = Limit("the order of a Laguerre inequality", 20)
LINE = Limit("the length of a line to check", 50_000)
ENTRY = Limit("the length of an entry", 2_000_000)
FORMULA_LINES = Limit("the number of formula lines in an entry", 2000)
ROOT_DEGREE = Limit("the degree of the equation for a constant", 60)
CLASSES = Limit("the number of residue classes on which the formula differs", 60)
BAND = Limit("the number of boundary terms at one edge of a sum", 400)
