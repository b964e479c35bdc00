"""A closed form together with what is known about it."""

from __future__ import annotations

from copy import copy
from typing import Any

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Ball, complex_balls
from ..assumptions import clause, warn_if_conditional
from ..output.formulas import plain_latex, printable
from .products import Product
from .radicals import by_radicals


class ClosedForm:
    r"""
    A closed form of a coefficient, or the word that none was found. It always prints with its status.

    - ``status`` -- ``"proved"``, ``"conjectured"`` (found numerically, then confirmed at twice the precision)
      or ``"not found"``
    - ``value`` -- a symbolic expression, or ``None`` if none was found
    - ``ball`` -- a ball that contains the coefficient, whatever the status
    - ``assumptions`` -- those of the expansion; all of the above rests on them, and ``value`` warns of them

    EXAMPLES::

        sage: from sage_dfasy.constants import ClosedForm, search_ball
        sage: catalan = ClosedForm.proved(-2, -1/2); catalan
        1/sqrt(pi) (proved)
        sage: catalan.status, catalan.value
        ('proved', 1/sqrt(pi))
        sage: search_ball(4/RealBallField(200).pi(), [])
        4/pi (conjectured: agrees to 59 digits)
    """

    _assumptions: tuple[str, ...] = ()

    def __init__(self, status: str, product: Product | None, ball: Ball) -> None:
        self._status, self._product, self._ball = status, product, ball

    @staticmethod
    def proved(algebraic: Any, gamma: Any = None) -> ClosedForm:
        r"""
        Return ``algebraic/Gamma(gamma)``, or just ``algebraic``, for a coefficient that is known to be that number.

        EXAMPLES::

            sage: from sage_dfasy.constants import ClosedForm
            sage: ClosedForm.proved(1, 4/3)
            3/gamma(1/3) (proved)
        """
        product = by_radicals(Algebraic.of(algebraic))
        if gamma is not None:
            product *= Product.reciprocal_gamma(Algebraic.of(gamma))
        ball = product.ball(53)
        return ClosedForm("proved", product, ball.real() if ball.imag().is_zero() else ball)

    @property
    def status(self) -> str:
        """``"proved"``, ``"conjectured"`` or ``"not found"``."""
        return self._status

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Sentences that the closed form rests on, and that were not proved."""
        return self._assumptions

    def _assuming(self, assumptions: tuple[str, ...]) -> ClosedForm:
        result = copy(self)
        result._assumptions = assumptions
        return result

    @property
    def value(self) -> Any:
        """The closed form as a symbolic expression, or ``None``."""
        if self._product is None:
            return None
        warn_if_conditional("the symbolic expression", self._assumptions)
        return self._product.symbolic()

    @property
    def ball(self) -> Ball:
        """An enclosure of the coefficient. It does not rest on a conjecture."""
        return self._ball

    def _label(self) -> str:
        if self._status == "proved":
            return "proved"
        digits = min(self._ball.accuracy(), self._ball.parent().precision()) * 30102 // 100000
        return f"conjectured: agrees to {digits} digits"

    def _short_ball(self) -> str:
        return str(complex_balls(53)(self._ball))

    def __repr__(self) -> str:
        condition = printable(clause(self._assumptions))
        if self._product is None:
            return f"no closed form found for {self._short_ball()}{condition}"
        return f"{self._product.text()} ({self._label()}{condition})"

    def _latex_(self) -> str:
        condition = clause(self._assumptions)
        if self._product is None:
            return rf"\text{{no closed form found for {self._short_ball()}}}{plain_latex(condition)}"
        return rf"{self._product.text(latex=True)} \quad {plain_latex(f'({self._label()}{condition})')}"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def _key(self) -> tuple[Any, ...]:
        return self._status, self._product, self._assumptions

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ClosedForm):
            return NotImplemented
        return self._key() == other._key() and (self._product is not None or bool(self._ball.identical(other._ball)))

    def __hash__(self) -> int:
        return hash(self._key())
