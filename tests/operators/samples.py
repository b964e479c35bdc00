"""Sequences that several test files use."""

from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.balls import polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin
from sage_dfasy.operators.division import differentiated, shifted
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.terms import ExactSequence

n = polynomials(QQ, "n").gen()
GAUSSIAN = adjoin(polynomials(QQ)([1, 0, 1])).embeddings(RATIONALS)[0]
UNIT = GAUSSIAN.ring.gen()
CATALAN = ExactSequence(Recurrence([-4 * n - 2, n + 2]), 0, [1])
FIBONACCI = ExactSequence(Recurrence([1, 1, -1]), 0, [0, 1])
MOTZKIN = ExactSequence(Recurrence([3 * n + 3, 2 * n + 5, -n - 4]), 0, [1, 1])
APERY = ExactSequence(Recurrence([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3]), 0, [1, 5])
FACTORIAL = ExactSequence(Recurrence([n + 1, -1]), 0, [1])
COMPLEX = ExactSequence(Recurrence([[UNIT, 2], [1, UNIT], [3, 1]], GAUSSIAN), 0, [1, UNIT])
SPARSE = ExactSequence(Recurrence([4 * n + 2, 0, 0, -n - 7]), 0, [0, 1, 0])


def left_multiple(multiplier, operator):
    step = shifted if isinstance(operator, Recurrence) else differentiated
    power, total = list(operator.coefficients), [0] * (operator.order + len(multiplier))
    for p in multiplier:
        for i, q in enumerate(power):
            total[i] += operator.ring(p) * q
        power = step(power)
    return type(operator)(total, operator.field)


def disguised(sequence, multiplier):
    recurrence = left_multiple(multiplier, sequence.recurrence)
    stop = sequence.takeover + recurrence.order
    return ExactSequence(recurrence, sequence.offset, sequence.terms(sequence.offset, stop))
