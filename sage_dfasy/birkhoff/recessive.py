"""The terms beneath scales whose coefficients look like zero, without assuming that they are (Lemma 7.7)."""

from __future__ import annotations

from ..errors import InputError, UnsupportedError
from ..operators.terms import ExactSequence
from ..series.estimates import Estimate, with_conjugates
from . import levinson
from .basis import Basis
from .search import Search


class WrongSuspicion(UnsupportedError):
    """
    A coefficient that looked like zero is only tiny.

    EXAMPLES::

        sage: from sage_dfasy.birkhoff.recessive import WrongSuspicion
        sage: from sage_dfasy.errors import UnsupportedError
        sage: issubclass(WrongSuspicion, UnsupportedError)
        True
    """


class Beneath:
    """
    Estimates that hold if the first ``absent`` families are absent, and are sharp if the first ``suspected`` are.

    The series after the suspected ones have coefficients that depend on the start, in balls that also hold the
    asymptotic constants if the suspicion is right.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.birkhoff.recessive import Beneath
        sage: f = PRecursiveSequence("2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+4)*(n+1)*a(n)", [1, 1/4])
        sage: series = Beneath(f._exact, 0, 1).estimate(3, 53).series
        sage: [(one.growth.base.rational, one.polynomials[0][0].contains_zero()) for one in series]
        [(1, True), (1/2, False)]
    """

    def __init__(self, sequence: ExactSequence, absent: int, suspected: int) -> None:
        self._sequence, self._absent, self._basis = sequence, absent, Basis(sequence, suspected)

    def estimate(self, depth: int, prec: int, levels: int = 1) -> Estimate:
        try:
            fit = Search(self._basis, depth, prec).fit(prec)
        except InputError:  # nobody has assumed that the suspected families are absent
            raise WrongSuspicion("the larger formal solutions are present after all") from None
        sharp = fit.coordinates
        working = sharp.constants[-1][0].parent().precision()
        try:
            safe = levinson.coordinates(
                self._sequence, fit.blocks, sharp.radius, sharp.start, depth + 1, working, self._absent
            )
        except levinson.TooEarly:
            raise UnsupportedError("the larger formal solutions do not approximate the sequence yet") from None
        series, transients = [], []
        for i, block in list(enumerate(fit.blocks))[self._absent :]:
            if safe.converges[i]:
                series.append(block.combination(safe.constants[i]))
            elif i >= self._basis.absent and sharp.converges[i]:
                series.append(block.combination(sharp.constants[i]))
            else:
                transients.append(block.combination(safe.constants[i]))
        if self._sequence.is_real():  # Lemma 4.13 and Lemma 7.1
            series, transients = with_conjugates(series), with_conjugates(transients)
        return Estimate(series, [safe.remainder] if safe.remainder else [], sharp.start, transients)
