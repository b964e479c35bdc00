"""What singularity analysis asks of an engine."""

from __future__ import annotations

from importlib import import_module
from typing import Protocol

from ..arithmetic.balls import Matrix, RealBall
from ..operators.terms import ExactSequence
from .paths import Path
from .singular_points import SingularPoint


class Engine(Protocol):
    """
    Points are values of ``z/place.point``. The jet of a function at a point is the column of its first Taylor
    coefficients in that variable, as many as the order of ``place.ode``.

    Results are enclosures. ``prec`` is the accuracy aimed at in each step: the caller asks again if it is not enough.
    """

    def first_jet(self, sequence: ExactSequence, place: SingularPoint, point: complex, prec: int) -> Matrix:
        """Return the jet of the generating function, at a point closer to the origin than any place."""
        ...

    def connection(self, place: SingularPoint, path: Path, prec: int) -> Matrix:
        """
        Return the matrix that sends the jet of a solution at ``path[0]`` to its coordinates in the local basis.

        The basis is that of ``place.families``, label by label, with the principal logarithm at ``path[-1]``.
        """
        ...

    def norms(self, place: SingularPoint, radius: RealBall) -> list[RealBall]:
        """Bound ``sum(abs(y[k][l]) * radius^k)`` for each basis solution; the radius is below ``place.clearance``."""
        ...


def get_engine(name: str) -> Engine:
    module = import_module(".builtin" if name == "builtin" else ".ore", __package__)
    return module.create()
