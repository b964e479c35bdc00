"""The numbers that closed forms are products of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, Rational, complex_balls
from ..exact.numbers import ExactNumber
from ..pickles import Stored


class Atom(Stored):
    """
    A nonzero number. ``rank`` orders the factors of a product.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import PI
        sage: PI.ball(20)
        [3.1415... +/- ...]
    """

    rank: ClassVar[int]

    def ball(self, prec: int) -> Ball:
        raise NotImplementedError


@dataclass(frozen=True)
class Whole(Atom):
    """
    An integer above 1.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Whole
        sage: Whole(6).ball(20)
        6.00000
    """

    rank = 0
    value: int

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec)(self.value)


@dataclass(frozen=True)
class Surd(Atom):
    """
    ``rational + radical * sqrt(radicand)``. The radicand is an integer; so are the others, if factored.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Surd
        sage: Surd(1, 2, 3).ball(20)
        [4.464... +/- ...]
    """

    rank = 1
    rational: Rational | int
    radical: Rational | int
    radicand: int

    def ball(self, prec: int) -> Ball:
        spare = 2 * (int(self.rational).bit_length() + 8)  # the two parts may cancel
        return complex_balls(prec)(self.rational + self.radical * complex_balls(prec + spare)(self.radicand).sqrt())


@dataclass(frozen=True)
class Root(Atom):
    """
    An algebraic number that has no short expression by radicals.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Algebraic, Root
        sage: Root(Algebraic.of(AA.polynomial_root(polygen(QQ)^3 - polygen(QQ) - 1, RIF(1, 2)))).ball(20)
        [1.3247... +/- ...]
    """

    rank = 1
    value: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.value.ball(prec)


@dataclass(frozen=True)
class Pi(Atom):
    rank = 3

    def ball(self, prec: int) -> Ball:
        return complex_balls(prec).pi()


PI = Pi()


@dataclass(frozen=True)
class Exponential(Atom):
    """
    ``exp(argument)``, for a real argument. Its exponent in a product multiplies the argument.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Algebraic, Exponential
        sage: Exponential(Algebraic.of(1/2)).ball(20)
        [1.6487... +/- ...]
    """

    rank = 2
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).exp()


@dataclass(frozen=True)
class Gamma(Atom):
    """
    A value of the gamma function.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Algebraic, Gamma
        sage: Gamma(Algebraic.of(1/3)).ball(20)
        [2.6789... +/- ...]
    """

    rank = 4
    argument: Algebraic

    def ball(self, prec: int) -> Ball:
        return self.argument.ball(prec).gamma()


@dataclass(frozen=True)
class Compound(Atom):
    """
    A sum, or the value of a function that has no atom of its own.

    EXAMPLES::

        sage: from sage_dfasy.constants.atoms import Compound
        sage: from sage_dfasy.exact.elementary import log
        sage: Compound(1 + log(2)).ball(20)
        [1.6931... +/- ...]
    """

    rank = 5
    value: ExactNumber

    def ball(self, prec: int) -> Ball:
        return self.value.ball(prec)
