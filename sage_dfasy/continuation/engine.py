"""What singularity analysis asks of an engine."""

from __future__ import annotations

import warnings
from typing import Protocol

from ..arithmetic.balls import Matrix, RealBall
from ..errors import UnsupportedError
from ..operators.terms import ExactSequence
from .builtin import BuiltinEngine
from .paths import Path
from .singular_points import SingularPoint

_INSTRUCTIONS = "https://github.com/mkauers/ore_algebra"


class Engine(Protocol):
    """
    Points are values of ``z/singular.point``. The initial values of a function at a point are the column of its
    first Taylor coefficients in that variable, as many as the order of ``singular.ode``.

    Results are enclosures. ``prec`` is the accuracy aimed at in each step: the caller asks again if it is not enough.

    EXAMPLES::

        sage: from sage_dfasy.continuation.engine import get_engine
        sage: from sage_dfasy.continuation.singular_points import DifferentialOperator, singular_points
        sage: (one,) = singular_points(DifferentialOperator([[1], [2, -2]]))  # for sqrt(1 - z)
        sage: get_engine("builtin").connection(one, [complex(0.75)], 53)[0, 0].real()  # 1/sqrt(1 - 3/4)
        [2.000000000000000... +/- ...]
    """

    def initial_values(self, sequence: ExactSequence, singular: SingularPoint, point: complex, prec: int) -> Matrix:
        """Return those of the generating function, at a point closer to the origin than any other singular point."""
        ...

    def connection(self, singular: SingularPoint, path: Path, prec: int) -> Matrix:
        """
        Return the matrix that sends initial values at ``path[0]`` to coordinates in the local basis.

        The basis is that of ``singular.families``, label by label, with the principal logarithm at ``path[-1]``.
        """
        ...

    def norms(self, singular: SingularPoint, radius: RealBall) -> list[RealBall]:
        """Bound ``sum(abs(y[k][l]) * radius^k)`` for each basis solution; a bound proves that it converges."""
        ...


def get_engine(name: str) -> Engine:
    """
    Return the engine ``"builtin"`` or ``"ore_algebra"``. Only the second imports that package.

    EXAMPLES::

        sage: from sage_dfasy.continuation.engine import get_engine
        sage: get_engine("builtin")
        <sage_dfasy.continuation.builtin.BuiltinEngine object at ...>
    """
    if name == "builtin":
        return BuiltinEngine()
    try:
        with warnings.catch_warnings():  # what ore_algebra imports adds warning filters
            from .ore_engine import OreEngine
    except Exception as failure:  # binaries built for another Sage fail in many ways
        is_absent = isinstance(failure, ModuleNotFoundError) and failure.name == "ore_algebra"
        state = "is not installed" if is_absent else f"could not be imported ({type(failure).__name__}: {failure})"
        raise UnsupportedError(
            f'engine="ore_algebra" needs the package ore_algebra, which {state}. '
            f'See its install instructions at {_INSTRUCTIONS}, or use engine="builtin"'
        ) from (None if is_absent else failure)
    return OreEngine()
