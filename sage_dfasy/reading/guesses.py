"""Terms to guess from: a list, a dict, a string, or a function of the index."""

from __future__ import annotations

import re
from collections.abc import Callable
from time import monotonic
from typing import Any

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import common_field, export
from ..errors import DFAsyError, InputError
from ..operators.guessers import guess_sequence
from ..operators.terms import ExactSequence
from ..progress import report
from ..tables.layout import read_table
from ..tables.rows import split_rows
from .lists import read_given
from .numbers import read_integer, read_number
from .objects import is_symbolic, is_sympy
from .sources import Reading, consecutive, generator_of

_COUNTS = (20, 26, 34, 48, 72, 120, 200, 400)  # of values of a function, in turn
_UNSEEN = 8  # of those, at least, only confirm the guess
_SECONDS = 30  # in a function, after which it is not called again
_QUICK = 1  # seconds in a function, within which it confirms a guess up to the last count


def read_guess(terms: Any, offset: Any) -> Reading:
    """
    Read terms from the index ``offset``, and guess their recurrence.

    EXAMPLES::

        sage: from sage_dfasy.reading.guesses import read_guess
        sage: read_guess(factorial, 0).exact.recurrence.coefficients
        (-n - 1, 1)
        sage: read_guess("1, 1, 2, 3, 5, 8, 13, 21, ...", 0).exact.recurrence.coefficients
        (-1, -1, 1)
    """
    offset = read_integer(offset, "offset", limit=limits.OFFSET)
    if isinstance(terms, str):
        terms, offset = _split(terms, offset)
    if is_symbolic(terms) or (callable(terms) and not hasattr(terms, "__iter__") and not hasattr(terms, "__getitem__")):
        calls = _Calls(_function_of(terms) if is_symbolic(terms) else terms, offset)
        exact, terms = _from_calls(calls), calls.results
    else:
        given = read_given(terms, offset)
        offset = offset or min(given, default=0)
        field, values = common_field(consecutive(given, offset))
        exact = guess_sequence(values, offset, field)
    return Reading(exact, generator=generator_of(exact, None, terms), guessed=True)


def _split(text: str, offset: int) -> tuple[list[Any], int]:
    """Return the terms of a line of formulas, or of whatever a file of terms may hold, and their first index."""
    limits.TEXT.check(len(text))
    text = text.strip()
    if "\n" not in text and re.search(r"[A-Za-z^*√]", text):
        text = re.sub(r"^[\[{]|,?\s*(\.\.\.|…)?\s*[\]}]?$", "", text)
        formulas = re.split(r",(?![^()]*\))", text)
        if len(formulas) == 1:
            raise InputError("separate the terms by commas; for a formula, use PRecursiveSequence itself, not guess")
        return formulas, offset
    terms, first = read_table(split_rows(re.sub(r"\r\n?", "\n", text)), None, offset or None)
    if first is not None and offset not in (0, first):
        raise InputError(f"the table starts at index {first}, but offset is {offset}")
    return terms, offset if first is None else read_integer(first, "the first index", limit=limits.OFFSET)


def _function_of(expression: Any) -> Callable[[Any], Any]:
    variables = list(expression.free_symbols if is_sympy(expression) else expression.free_variables())
    if len(variables) != 1:
        raise InputError(f"an expression for the terms must have one variable, not {len(variables)}")
    if is_sympy(expression):
        return lambda n: expression.subs(variables[0], int(n)).doit()
    return lambda n: expression.subs({variables[0]: n})


class _Calls:
    """The values of a function from ``offset`` on. It is called once at each index, in increasing order."""

    def __init__(self, function: Callable[[Any], Any], offset: int) -> None:
        self._function, self.offset = function, offset
        self.results: list[Any] = []
        self.values: list[Number] = []
        self.seconds = 0.0

    def reach(self, count: int, seconds: float) -> bool:
        """Tell whether there are ``count`` values before the function has taken so many seconds in all."""
        while len(self.values) < count and self.seconds < seconds:
            n, began = self.offset + len(self.values), monotonic()
            report("computing terms to guess from", len(self.values))
            try:
                self.results.append(self._function(ZZ(n)))  # so that 1/n is exact
            except (ArithmeticError, LookupError, ValueError) as error:
                advice = "give its terms as a list" if len(self.values) > 4 else "does it need an offset?"
                raise InputError(f"the function fails at {n} ({error}); {advice}") from error
            self.seconds += monotonic() - began
            self.values.append(read_number(self.results[-1], f"the value of the function at {n}"))
        return len(self.values) >= count

    def confirm(self, guess: ExactSequence) -> bool:
        """Compare a guess with all the values so far, and with more while they come quickly."""
        k = 0
        while k < _COUNTS[-1] and self.reach(k + 1, _QUICK):
            if export(guess.term(self.offset + k), guess.field) != self.values[k]:
                return False
            k += 1
        return True


def _from_calls(calls: _Calls) -> ExactSequence:
    for count in _COUNTS:
        is_late = not calls.reach(count, _SECONDS)
        field, values = common_field(calls.values if is_late else calls.values[:count])
        seen = values if is_late else values[: -max(_UNSEEN, count // 8)]  # out of time, they count as a list does
        try:
            guess = guess_sequence(seen, calls.offset, field, lattices=calls.seconds > _QUICK)
        except DFAsyError:
            guess = None
        if guess is not None and calls.confirm(guess):
            return guess
        if is_late:
            raise InputError(
                f"no recurrence fits the {len(values)} values that the function gave in {_SECONDS} s; "
                "compute more, and give them as a list"
            )
    raise InputError(f"no recurrence fits {_COUNTS[-1]} values of the function; the sequence may not be P-recursive")
