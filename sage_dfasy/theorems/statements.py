"""A theorem as plain data. ``output.statements`` writes it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from ..arithmetic.balls import Rational
from ..constants.coefficients import recognise
from ..constants.conversion import from_product
from ..exact import elementary
from ..exact.numbers import ONE, PI, ExactNumber
from ..progress import report
from ..series.estimates import Remainder
from ..series.growth import Growth


class Conjecture(NamedTuple):
    """A closed form that agrees with a constant to this many ``digits``."""

    value: ExactNumber
    digits: int


@dataclass(frozen=True, eq=False)
class Letter:
    """
    A constant that has no proved closed form. An amplitude or a phase is that of the complex constant ``of``.

    EXAMPLES::

        sage: from sage_dfasy.theorems.statements import PI, ExactNumber, Letter
        sage: Letter(ExactNumber.unknown((1/PI).ball, True)).conjecture.value
        1*pi()^(-1)
    """

    value: ExactNumber
    kind: Literal["constant", "amplitude", "phase"] = "constant"
    of: Letter | None = None

    @cached_property
    def conjecture(self) -> Conjecture | None:
        whole = self.of and self.of.conjecture
        if whole:
            _, amplitude, phase = polar(whole.value)
            return Conjecture(phase if self.kind == "phase" else amplitude, whole.digits)
        if self.value.ball(128).contains_zero():
            return None
        report("recognising constants")
        unit = PI if self.kind == "phase" else ONE
        found = recognise(self.value / unit)
        if found.product is None:
            return None
        bits = min(found.ball.accuracy(), found.ball.parent().precision())
        return Conjecture(from_product(found.product) * unit, int(bits * 30102 // 100000))


def polar(number: ExactNumber) -> tuple[int, ExactNumber, ExactNumber]:
    """Return the sign, amplitude and phase of ``2*Re(number*exp(I*t))``. The phase is at most about a right angle."""
    sign = -1 if number.ball(64).real() < 0 else 1
    return sign, 2 * elementary.modulus(number), elementary.argument(number * sign)


class Summand(NamedTuple):
    """
    ``coefficient * n^power * log(n)^log * wave``, where the wave is 1, ``(-1)^n``, or as the block says.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: (case,) = catalog.catalan().theorem(2)._statement.cases
        sage: case.blocks[0].summands[1]
        Summand(coefficient=-9/8, power=-1, log=0, wave='')
    """

    coefficient: ExactNumber
    power: Rational
    log: int
    wave: str = ""  # or "sign", "cos", "sin"


class Block(NamedTuple):
    """
    ``letter * factor * growth(n) * sum(summands)``, or twice its real part if it ``has_conjugate``.

    With a ``phase``, the modulus of the growth takes its place, and the waves are at its argument plus the phase.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: (case,) = catalog.catalan().theorem(2)._statement.cases
        sage: case.blocks[0].letter, case.blocks[0].factor
        (None, 1*pi()^(-1/2))
    """

    letter: Letter | None
    factor: ExactNumber
    growth: Growth
    summands: tuple[Summand, ...]
    phase: Letter | ExactNumber | None = None
    has_conjugate: bool = False


class Case(NamedTuple):
    """
    On these ``residues``, from ``start`` on, the sequence is within the sum of ``errors`` of that of the blocks.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: (case,) = catalog.catalan().theorem(2)._statement.cases
        sage: case.residues, case.start
        ((0,), 10)
    """

    residues: tuple[int, ...]
    start: int
    blocks: tuple[Block, ...]
    errors: tuple[Remainder, ...]


class Statement(NamedTuple):
    """
    The ``cases`` cover the residues modulo ``period``. No term comes before ``offset``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.dyck_paths().theorem()._statement.period
        2
    """

    period: int
    cases: tuple[Case, ...]
    assumptions: tuple[str, ...]
    offset: int
