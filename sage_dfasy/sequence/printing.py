"""A sequence as text and as LaTeX."""

from __future__ import annotations

from ..arithmetic.balls import Number
from ..limits import brief
from ..operators.terms import ExactSequence
from ..output.formulas import Formula, printable, user_symbol, words
from ..output.latex import to_latex
from ..output.operators import write_equation
from ..output.text import to_text
from ..progress import guarded
from ..reading import sources
from .terms import Terms

_SHOWN_TERMS = 12


class Printing(Terms):
    """The methods by which ``PRecursiveSequence`` shows itself."""

    def _is_guessed(self) -> bool:
        return len(self._assumptions) == 1 and self._assumptions[0] == _guess(self._exact)

    def _inherited(self) -> Formula:
        """Write the origin, and the assumptions of a recurrence that is not itself a guess."""
        origin = f", from {printable(brief(self._reading.origin, 200))}" if self._reading.origin else ""
        if not self._assumptions or self._is_guessed():
            return words(origin) if origin else words()
        assuming = ", assuming without proof that " if origin else ", assuming of its operands, without proof: "
        return words(origin + assuming + printable("; ".join(self._assumptions)))

    def _initial_values(self) -> list[tuple[int, Number] | None]:
        """Return the terms to print, by index. ``None`` stands for those left out."""
        exact = self._exact
        values: list[tuple[int, Number] | None] = list(enumerate(exact.initial, exact.offset))
        if len(values) > _SHOWN_TERMS:
            values[_SHOWN_TERMS - 2 : -1] = [None]
        return [value and (value[0], self._term(value[1])) for value in values]

    @guarded
    def __repr__(self) -> str:

        name, index = self._reading.name, self._reading.index
        equation = to_text(write_equation(self._exact.recurrence, name, index))
        values = ", ".join(f"{name}({v[0]}) = {brief(v[1])}" if v else "..." for v in self._initial_values())
        kind, inherited = "the guessed recurrence " if self._is_guessed() else "", to_text(self._inherited())
        text = f"Sequence with {kind}{equation} for {index} >= {self._exact.start}"
        return text + (values and f" and {values}") + inherited

    @guarded
    def _latex_(self) -> str:
        from sage.misc.latex import latex

        equation = to_latex(write_equation(self._exact.recurrence, self._reading.name, self._reading.index))
        name, index = to_latex(user_symbol(self._reading.name)), to_latex(user_symbol(self._reading.index))
        values = [f"{name}({v[0]}) = {latex(v[1])}" if v else r"\ldots" for v in self._initial_values()]
        kind = r"\text{guessed: }" if self._is_guessed() else ""
        parts = [rf"{kind}{equation} \quad ({index} \geq {self._exact.start})", *values]
        return r",\quad ".join(parts) + to_latex(self._inherited())

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


def assumptions_of(reading: sources.Reading) -> tuple[str, ...]:
    return (_guess(reading.exact),) if reading.guessed else ()


def _guess(sequence: ExactSequence) -> str:
    return f"the guessed recurrence {to_text(write_equation(sequence.recurrence))} holds for all n >= {sequence.start}"
