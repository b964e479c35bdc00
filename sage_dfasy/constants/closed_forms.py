"""A closed form together with what is known about it, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall
from ..pickles import Stored
from .products import Product
from .radicals import by_radicals


@dataclass(frozen=True, eq=False)
class Constant(Stored):
    """
    ``status`` is ``"proved"``, ``"conjectured"`` or ``"not found"``. ``ball`` holds the number in any case.

    EXAMPLES::

        sage: from sage_dfasy.constants.closed_forms import Constant
        sage: Constant.proved(1, 1/2).product.factors
        ((Pi(), -1/2),)
    """

    status: str
    product: Product | None
    ball: AnyBall

    @staticmethod
    def proved(algebraic: Any, gamma: Any = None) -> Constant:
        """Return ``algebraic/Gamma(gamma)``, or just ``algebraic``, for a number that is known to be that."""
        product = by_radicals(Algebraic.of(algebraic))
        if gamma is not None:
            product *= Product.reciprocal_gamma(Algebraic.of(gamma))
        ball = product.ball(53)
        return Constant("proved", product, ball.real() if ball.imag().is_zero() else ball)
