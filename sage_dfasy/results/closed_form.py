"""The closed form of a coefficient, as users hold it."""

from __future__ import annotations

from typing import Any

from ..analysis.assumptions import clause, warn_if_conditional
from ..arithmetic.balls import AnyBall, complex_balls
from ..constants.closed_forms import Constant
from ..output.closed_forms import write_product
from ..output.formulas import printable, words
from ..output.latex import to_latex
from ..output.text import to_text
from ..pickles import Stored


class ClosedForm(Stored):
    r"""
    A closed form of a coefficient, or the word that none was found. It always prints with its status.

    - ``status`` -- ``"proved"``, ``"conjectured"`` (found numerically, then confirmed at twice the precision)
      or ``"not found"``
    - ``value`` -- a symbolic expression, or ``None`` if none was found
    - ``ball`` -- a ball that contains the coefficient, whatever the status
    - ``assumptions`` -- those of the expansion; all of the above rests on them, and ``value`` warns of them

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalan = catalog.catalan()
        sage: constant = catalan.asymptotics().terms[0].closed_form(); constant
        1/sqrt(pi) (proved)
        sage: constant.status, constant.value
        ('proved', 1/sqrt(pi))
    """

    def __init__(self, constant: Constant, assumptions: tuple[str, ...] = ()) -> None:
        self._constant, self._assumptions = constant, assumptions

    def _state(self) -> tuple[Any, ...]:
        return self._constant, self._assumptions

    def __setstate__(self, old: dict[str, Any]) -> None:
        self._constant, self._assumptions = Constant(old["_status"], old["_product"], old["_ball"]), ()

    @staticmethod
    def proved(algebraic: Any, gamma: Any = None) -> ClosedForm:
        r"""
        Return ``algebraic/Gamma(gamma)``, or just ``algebraic``, for a coefficient that is known to be that number.

        EXAMPLES::

            sage: from sage_dfasy.results import ClosedForm
            sage: ClosedForm.proved(1, 4/3)
            3/gamma(1/3) (proved)
        """
        return ClosedForm(Constant.proved(algebraic, gamma))

    @property
    def status(self) -> str:
        r"""
        ``"proved"``, ``"conjectured"`` or ``"not found"``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics().terms[0].closed_form().status
            'proved'
        """
        return self._constant.status

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        Sentences that the closed form rests on, and that were not proved.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: guessed = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: guessed.asymptotics().terms[0].closed_form().assumptions
            ('the guessed recurrence ...',)
        """
        return self._assumptions

    @property
    def value(self) -> Any:
        r"""
        The closed form as a symbolic expression, or ``None``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics().terms[1].closed_form().value
            -9/8/sqrt(pi)
        """
        from ..output.symbolic import to_symbolic

        if self._constant.product is None:
            return None
        warn_if_conditional("the symbolic expression", self._assumptions)
        return to_symbolic(write_product(self._constant.product))

    @property
    def ball(self) -> AnyBall:
        r"""
        An enclosure of the coefficient. It does not rest on a conjecture.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().asymptotics().terms[0].closed_form().ball
            [0.564189583547756... +/- ...]
        """
        return self._constant.ball

    def _label(self) -> str:
        if self._constant.status == "proved":
            return "proved"
        digits = min(self._constant.ball.accuracy(), self._constant.ball.parent().precision()) * 30102 // 100000
        return f"conjectured: agrees to {digits} digits"

    def _short_ball(self) -> str:
        return str(complex_balls(53)(self._constant.ball))

    def __repr__(self) -> str:
        condition = printable(clause(self._assumptions))
        if self._constant.product is None:
            return f"no closed form found for {self._short_ball()}{condition}"
        return f"{to_text(write_product(self._constant.product))} ({self._label()}{condition})"

    def _latex_(self) -> str:
        condition = clause(self._assumptions)
        if self._constant.product is None:
            return rf"\text{{no closed form found for {self._short_ball()}}}{to_latex(words(condition))}"
        form = to_latex(write_product(self._constant.product), space=" ")
        return rf"{form} \quad {to_latex(words(f'({self._label()}{condition})'))}"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def _key(self) -> tuple[Any, ...]:
        return self._constant.status, self._constant.product, self._assumptions

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ClosedForm):
            return NotImplemented
        balls = complex_balls(max(self.ball.parent().precision(), other.ball.parent().precision()))
        return self._key() == other._key() and (
            self._constant.product is not None or balls(self.ball).identical(balls(other.ball))
        )

    def __hash__(self) -> int:
        return hash(self._key())
