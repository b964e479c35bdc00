"""
Series solutions with logarithms, by the method of Frobenius, over exact fields or balls.

A solution is a list with one entry for each power of the variable; the entry lists the coefficients of
``log^l/l!``. On such a list, the Euler derivative adds the exponent to the shift ``l+1 -> l``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..arithmetic.balls import Polynomial

Solution = list[list[Any]]
Label = tuple[int, int]  # the index and the power of log where a basis solution has 1, and all others 0
TaylorCoefficients = Callable[[int, int, int], list[Any]]
"""``taylor_at(step, index, width)``: Taylor coefficients of the polynomial that sends ``index`` to ``index + step``."""


class Table:
    """
    A list of polynomials whose Taylor coefficients are wanted at many points.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import Table
        sage: Table([polygen(QQ)^3]).taylor(0, 2, 3)
        [8, 12, 6]
    """

    def __init__(self, polynomials: Sequence[Polynomial]) -> None:
        self._derivatives = [[p] for p in polynomials]
        self.steps = [step for step, p in enumerate(polynomials) if step and p.degree() >= 0]

    def __len__(self) -> int:
        return len(self._derivatives)

    def taylor(self, step: int, point: Any, width: int) -> list[Any]:
        derivatives = self._derivatives[step]
        while len(derivatives) < width:
            last = derivatives[-1]
            derivatives.append(last.derivative() * ~last.base_ring()(len(derivatives)))
        return [p(point) for p in derivatives[:width]]


def divide(right: list[Any], taylor: list[Any], multiplicity: int = 0) -> list[Any]:
    """
    Solve ``sum(taylor[j]*y[l + j]) = right[l]``, where the first ``multiplicity`` entries of ``taylor`` vanish.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import divide
        sage: divide([1, 4], [2, 3])
        [-5/2, 2]
    """
    result = [taylor[0].parent().zero()] * (len(right) + multiplicity)
    for log in reversed(range(len(right))):
        total = right[log]
        for j in range(1, len(right) - log):
            total -= taylor[multiplicity + j] * result[log + multiplicity + j]
        result[log + multiplicity] = total / taylor[multiplicity]
    return result if right else []


def _advance(
    solutions: list[Solution], taylor_at: TaylorCoefficients, steps: list[int], index: int, multiplicity: int
) -> None:
    width = max((len(entry) for solution in solutions for entry in solution), default=0)
    indicial = taylor_at(0, index, width + multiplicity)
    rights = [[indicial[0].parent().zero()] * max(map(len, solution)) for solution in solutions]
    for step in steps:
        if step > index:
            break
        if width == 1 and len(solutions) == 1:  # the usual case, and the innermost loop
            for coefficient in solutions[0][index - step]:
                rights[0][0] -= taylor_at(step, index - step, 1)[0] * coefficient
            continue
        entries = [solution[index - step] for solution in solutions]
        taylor = taylor_at(step, index - step, max(map(len, entries), default=0))
        for right, entry in zip(rights, entries):
            for top, coefficient in enumerate(entry):
                for j in range(top + 1):
                    right[top - j] -= taylor[j] * coefficient
    for solution, right in zip(solutions, rights):
        while right and right[-1].is_zero():
            right.pop()
        solution.append(divide(right, indicial, multiplicity))


def extend(solutions: list[Solution], taylor_at: TaylorCoefficients, steps: list[int], length: int) -> None:
    """
    Extend solutions that are past the last root of the indicial polynomial.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import Table, extend
        sage: table = Table([polygen(QQ), polygen(QQ).parent()(-1)])  # z*f' - z*f = 0
        sage: exponential = [[1]]
        sage: extend([exponential], table.taylor, table.steps, 5)
        sage: exponential
        [[1], [1], [1/2], [1/6], [1/24]]
    """
    for index in range(len(solutions[0]), length):
        _advance(solutions, taylor_at, steps, index, 0)


def labels(multiplicities: dict[int, int]) -> list[Label]:
    """
    List the index and the power of log that mark each solution of a basis.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import labels
        sage: labels({0: 2, 3: 1})
        [(0, 0), (0, 1), (3, 0)]
    """
    return [(index, log) for index in sorted(multiplicities) for log in range(multiplicities[index])]


def basis(taylor_at: TaylorCoefficients, steps: list[int], multiplicities: dict[int, int], one: Any) -> list[Solution]:
    """
    Return the solutions in the order of their labels, up to the last root. The arithmetic must be exact.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import Table, basis
        sage: table = Table([polygen(QQ)^2])  # the solutions are 1 and log(z)
        sage: basis(table.taylor, table.steps, {0: 2}, QQ(1))
        [[[1]], [[0, 1]]]
    """
    solutions: list[Solution] = []
    for index in range(max(multiplicities) + 1):
        multiplicity = multiplicities.get(index, 0)
        if solutions:
            _advance(solutions, taylor_at, steps, index, multiplicity)
        for log in range(multiplicity):
            solutions.append([[] for _ in range(index)] + [[one - one] * log + [one]])
    return solutions


def columns(solution: Solution, ring: Any) -> list[Polynomial]:
    """
    Return the polynomials that multiply ``log^l/l!``.

    EXAMPLES::

        sage: from sage_dfasy.operators.frobenius import columns
        sage: columns([[1], [2, 3]], QQ["x"])
        [2*x + 1, 3*x]
    """
    zero = ring.base_ring().zero()
    return [
        ring([entry[log] if log < len(entry) else zero for entry in solution]) for log in range(max(map(len, solution)))
    ]
