"""Small recurrences, and plain evaluations against which bounds are checked. None of them uses a bound."""

from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic.algebraic import Algebraic
from sage_dfasy.arithmetic.balls import complex_balls, polynomials
from sage_dfasy.arithmetic.fields import RATIONALS, adjoin, integer_roots
from sage_dfasy.birkhoff.blocks import FormalSeries
from sage_dfasy.birkhoff.method import RecurrenceMethod
from sage_dfasy.birkhoff.recursion import BallRows
from sage_dfasy.operators.linear import Recurrence
from sage_dfasy.operators.terms import ExactSequence
from sage_dfasy.series.growth import Growth

PREC = 400
BALLS = complex_balls(PREC)
n = polynomials(QQ, "n").gen()


def quadratic(square):
    """Return the field of a square root, and that root."""
    extension = adjoin(n**2 - square)
    return extension.embeddings(RATIONALS)[-1], extension.root


GAUSSIAN, unit = quadratic(-1)
_m = polynomials(GAUSSIAN.ring, "n").gen()

# The coefficients of a(n), a(n + 1), ...
RECURRENCES = {
    "convergent product": [-(n**2) - 9, n**2],
    "catalan": [-4 * n - 2, n + 2],
    "small factorial": [-(n + 3), 2 * n**3 + 1],
    "harmonic": [n + 1, -2 * n - 3, n + 2],
    "two logs": [-((n + 1) ** 2), 3 * n**2 + 9 * n + 7, -(3 * n**2 + 12 * n + 13), (n + 3) ** 2 - 2 * n - 2],
    "integer gap": [n**2 + 1, -2 * n**2 - 3, n**2],
    "motzkin": [-3 * n - 3, -2 * n - 5, n + 4],
    "oscillating": [2 * n + 1, -n, n + 3],
    "complex powers": [n**2 + 1, -2 * n**2 - n, n**2 + n],
    "involutions": [-n - 1, -1, 1],
    "laguerre": [n + 1, -2 * n - 4, n + 2],
    "oscillating stretch": [n + 1, -2 * n - 2, n + 2],
    "cube roots": [-n - 1, 3 * n, -3 * n, n],
    "two slopes": [1, -2 * n - 1, 1],
    "derangements": [-n - 1, -n - 1, 1],
    "gaussian": [unit * _m + 1, (1 - 2 * unit) * _m, _m + unit],
}


def sequence_of(coefficients, initial=(1, 3, -2, 5, 4), offset=0, field=RATIONALS):
    """Return a solution of a recurrence, which takes over after the integer roots of its last coefficient."""
    recurrence = Recurrence(coefficients, field)
    free = max([offset, *(root + 1 for root in integer_roots(recurrence.leading))]) - offset + recurrence.order
    return ExactSequence(recurrence, offset, [initial[k % len(initial)] for k in range(free)])


def named(name):
    return sequence_of(RECURRENCES[name], field=GAUSSIAN if name == "gaussian" else RATIONALS)


def blocks_of(sequence, depth, adjoint_depth):
    members = RecurrenceMethod(sequence).members
    rows = BallRows(sequence.reduced_recurrence, PREC)
    return [FormalSeries(m.family, m.field, m.growth, rows).block(depth, adjoint_depth) for m in members]


def growth(base=1, power=0, log=0, factorial=0, stretch=(), stirling=False):
    stretch = tuple((Algebraic.of(c), QQ(e)) for c, e in stretch)
    return Growth(Algebraic.of(base), Algebraic.of(power), log, QQ(factorial), stretch, stirling)


def logs_at(logs, ramification, index, prec=PREC):
    point = complex_balls(prec)(index)
    return sum(p(point ** (QQ(-1) / ramification)) * point.log() ** k for k, p in enumerate(logs))


def series_at(series, index, prec=PREC):
    return series.growth(index, prec) * logs_at(series.polynomials, series.ramification, index, prec)


def solution_at(block, position, index):
    return block.growth(index, PREC) * logs_at(block.solutions[position], block.ramification, index)


def adjoint_at(block, position, index):
    scale = BALLS(index) ** block.adjoint_power / block.growth(index, PREC)
    return scale * logs_at(block.adjoints[position], block.ramification, index)


def row_at(sequence, shift, index):
    return sequence.field.ball(sequence.reduced_recurrence.coefficients[shift](QQ(index)), PREC)


def residual_at(sequence, block, position, index):
    shifts = range(sequence.reduced_recurrence.order + 1)
    return sum(row_at(sequence, i, index) * solution_at(block, position, index + i) for i in shifts)


def share(value, bound):
    """Return the part of a bound that a value is proved to use. Above 1, the bound is false."""
    quotient = value.below_abs() / bound.above_abs()
    assert quotient >= 0  # not NaN
    return float(quotient.mid())


def expansion_shares(expansion, sequence, indices, prec=PREC):
    """Return the part of its error term that an expansion uses at each index; an exact sum must hold."""
    result = []
    for index in indices:
        total = sum(complex_balls(prec)(t.coefficient) * t.growth(index, prec) for t in expansion.terms)
        gap = sequence.balls(index, index + 1, prec)[0] - total
        if expansion.error is None:
            assert gap.contains_zero()
        else:
            result.append(share(gap, expansion.error.constant * expansion.error.growth(index, 53).real()))
    return result
