"""An expansion with an error bound, as plain data. ``results`` gives it the methods that users call."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, Ball, Bounds, RealBall, complex_balls, magnitude
from ..pickles import Stored
from .estimates import Remainder
from .growth import Growth


class Source(Protocol):
    """
    A sequence that can enclose its terms.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().asymptotics()._data.source.balls(3, 5, 53)
        [5.000000000000000, 14.00000000000000]
    """

    def balls(self, start: int, stop: int, prec: int) -> list[Ball]: ...

    def is_real(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class BallTerm(Stored):
    """
    ``coefficient * growth(n)``. The coefficient is a real ball if it is known to be real, else a complex one.

    EXAMPLES::

        sage: from sage_dfasy.series.expansions import BallTerm, Growth
        sage: term = BallTerm(Growth().times(2), RBF(3))
        sage: (term.coefficient * term.growth(10, 53)).contains_exact(300)
        True
    """

    growth: Growth
    coefficient: AnyBall
    exact: Algebraic | None = None  # the coefficient, if it is known as an algebraic number
    stored: tuple[str, ...] | None = None  # the disk that it was read from, which is narrower than its ball

    @cached_property
    def disk(self) -> decimals.Disk:
        """The coefficient as it is stored and compared."""
        if self.stored is not None:
            return decimals.Disk(*self.stored)
        if self.exact is None:
            return decimals.full_disk(self.coefficient)
        return decimals.isolating_disk(self.exact, decimals.digits_for(self.coefficient.parent().precision()) + 2)


@dataclass(frozen=True, eq=False)
class BoundedExpansion(Stored):
    """
    The statement ``abs(a(n) - sum(terms)) <= error`` for ``n >= valid_from``, if the ``assumptions`` hold.

    The terms come largest first. The growth of the error is positive and its constant is exact; an exact sum has none.
    The sum of ``errors``, which come largest first, is a second bound for the same coefficients.

    EXAMPLES::

        sage: from sage_dfasy.series.expansions import BallTerm, BoundedExpansion, Growth, Remainder
        sage: terms, error = (BallTerm(Growth().times(2), RBF(3)),), Remainder(RBF(1/2), Growth())
        sage: [end.n(digits=4) for end in BoundedExpansion(terms, error, 1, real=True)(10).endpoints()]
        [299.5, 300.5]
    """

    terms: tuple[BallTerm, ...]
    error: Remainder | None
    valid_from: int
    assumptions: tuple[str, ...] = ()
    prec: int = 53  # bits asked for in the coefficients
    real: bool = False  # the sequence is real, and conjugate growths carry conjugate coefficients
    source: Source | None = None  # the true terms, if they are at hand
    errors: tuple[Remainder, ...] = ()  # by default, ``error`` alone

    def __post_init__(self) -> None:
        if self.error is None or not self.errors:
            object.__setattr__(self, "errors", () if self.error is None else (self.error,))

    def bound(self, n: Any) -> RealBall:
        """Return the lesser of the two bounds on the error at ``n >= valid_from``."""
        if self.error is None:
            return Bounds.zero()
        single, *finer = (magnitude(error.constant * error.growth(n, 53)) for error in (self.error, *self.errors))
        total = magnitude(sum(finer, Bounds.zero()))
        return total if total < single else single

    def sum(self, n: Any, prec: int) -> AnyBall:
        """Enclose the sum of the terms, without the error."""
        ring = complex_balls(prec)
        value = sum((ring(term.coefficient) * term.growth(n, prec) for term in self.terms), ring.zero())
        return value.real() if self.real else value

    def __call__(self, n: Any) -> AnyBall:
        """Enclose ``a(n)``, for ``n >= valid_from``."""
        value = self.sum(n, self.prec + 16)
        return value if self.error is None else value.add_error(self.bound(n))
