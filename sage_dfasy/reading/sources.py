"""Whatever the user passes for an equation and its terms becomes an exact sequence."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import common_rows, generator_among
from ..errors import DFAsyError, InputError
from ..operators.terms import ExactSequence
from ..pickles import Stored
from . import odes, ore, recurrences
from .lists import read_given, read_rows
from .numbers import read_integer
from .objects import is_formula, is_rational_function


@dataclass(frozen=True)
class Reading(Stored):
    """
    A sequence, with the user's names for it and for its index.

    EXAMPLES::

        sage: from sage_dfasy.reading.sources import read_recurrence
        sage: reading = read_recurrence("u(k+1) = 2*u(k)", [1], 0)
        sage: reading.name, reading.index, reading.exact.term(10)
        ('u', 'k', 1024)
    """

    exact: ExactSequence
    name: str = "a"
    index: str = "n"
    generator: Number | None = None  # of the sequence's field, in the user's own number field
    warning: str | None = None
    guessed: bool = False  # the recurrence is not proved
    equation: Any = None  # the algebraic equation of the generating function, if that is known
    factor: Any = None  # a transcendental constant, by which the exact sequence is to be multiplied
    function: Any = None  # the generating function, if it was given in closed form
    origin: str | None = None  # the entry and the line that it was read from


def generator_of(exact: ExactSequence, source: Any, terms: Any) -> Number | None:
    """Return the generator of the sequence's field in the user's own number field, if the input has one."""
    samples = [source]
    for depth, collection in ((2, source), (1, list(terms.values()) if isinstance(terms, Mapping) else terms)):
        level = [collection]
        for _ in range(depth):
            level = [item for items in level if isinstance(items, (list, tuple)) for item in items]
            samples += level
    return generator_among(exact.field, samples)


def read_recurrence(source: Any, terms: Any, offset: Any) -> Reading:
    """
    Read a recurrence in any notation, with its terms from the index ``offset``.

    EXAMPLES::

        sage: from sage_dfasy.reading.sources import read_recurrence
        sage: read_recurrence("a(n) = n*a(n-1) + (-1)^n", [0], 1).exact.terms(1, 7)
        [0, 1, 2, 9, 44, 265]
    """
    offset = read_integer(offset, "offset", limit=limits.OFFSET)
    given = read_given(terms, offset)
    # With terms, a polynomial that is not in n stands for the list of its coefficients.
    is_list = bool(given) and hasattr(source, "variable_name") and source.variable_name() != "n"
    if is_rational_function(source) and not ore.is_operator(source) and not is_list:
        return read_definition(source, terms, offset)
    if not is_formula(source):
        return _read_recurrence(source, terms, given, offset)
    from ..syntax.headings import has_heading

    if isinstance(source, str) and has_heading(source):
        return read_definition(source, terms, offset)
    from .written_recurrences import read_recurrence as read_formula

    stated = None
    try:
        stated = read_formula(source)
        return _solved(stated, source, terms, given, offset)
    except DFAsyError as refusal:
        if stated is not None and stated.low < stated.high:  # the text is understood, and its terms are at fault
            raise
        first = refusal
    return _read_otherwise(source, terms, given, offset, first)


def _read_otherwise(source: Any, terms: Any, given: dict[int, Number], offset: int, refusal: DFAsyError) -> Reading:
    """Read a formula that is no plain recurrence, or raise the error of the reader that it was meant for."""
    from ..syntax.definitions import looks_like_definition
    from .definition_reader import NoDefinition
    from .definitions import program_recurrence
    from .written_recurrences import read_recurrence as read_formula

    try:
        return read_definition(source, terms, offset)
    except NoDefinition as other:
        refusal = other if isinstance(source, str) and looks_like_definition(source) else refusal
    if isinstance(source, str) and (passage := program_recurrence(source)):
        return _solved(read_formula(passage), source, terms, given, offset)
    raise refusal


def read_definition(source: Any, terms: Any, offset: Any, kind: str | None = None) -> Reading:
    """
    Read a formula for the terms, or a generating function of a ``kind`` that ``Heading`` lists.

    EXAMPLES::

        sage: from sage_dfasy.reading.sources import read_definition
        sage: read_definition("exp(x)/(1 - x)", [], 0, "exponential").exact.terms(0, 5)
        [1, 2, 5, 16, 65]
    """
    from .definitions import read_definition as read_text

    offset = read_integer(offset, "offset", limit=limits.OFFSET)
    defined = read_text(source, read_given(terms, offset), offset, kind)
    derived = defined.derivation
    generator = generator_of(derived.sequence, source, terms)
    return Reading(
        derived.sequence,
        defined.name,
        defined.index,
        generator,
        None,
        derived.guessed,
        derived.equation,
        derived.factor,
        derived.function,
    )


def _read_recurrence(source: Any, terms: Any, given: dict[int, Number], offset: int) -> Reading:
    if ore.is_d_finite(source):
        if not ore.is_shift(source.ann()):
            return read_ode(source, terms)
        stated = ore.read_sequence(source)
    elif ore.is_operator(source):
        stated = recurrences.StatedRecurrence.from_rows(ore.read_operator(source, shift=True))
        stated.variable = ore.variable_name(source)
    else:
        rows = read_rows(source)
        if not given and len(rows) > 3 and all(row.degree() < 1 for row in rows):
            raise InputError(
                "this list is read as the coefficients of a recurrence, and no terms follow it; "
                "to find a recurrence from terms, use PRecursiveSequence.guess"
            )
        stated = recurrences.StatedRecurrence.from_rows(rows)
    return _solved(stated, source, terms, given, offset)


def _solved(
    stated: recurrences.StatedRecurrence, source: Any, terms: Any, given: dict[int, Number], offset: int
) -> Reading:
    if offset == 0 and (isinstance(terms, Mapping) or not given) and stated.earlier is None:
        # Terms that carry their own indices say where the sequence starts.
        indices = {*given, *stated.values}
        offset = min(indices, default=0)
        limits.OFFSET.check(abs(offset))
        if offset > 0 and any(offset + k not in indices for k in range(stated.high - stated.low)):
            offset = offset if stated.values or offset > stated.high - stated.low else 0
    exact, excused = recurrences.solve(stated, given, offset)
    warning = None
    if excused is not None:
        warning = (
            f"the recurrence states no range and fails at {stated.variable} = {excused - 1}; "
            f"it is used for {stated.variable} >= {excused}, where it holds for the given terms"
        )
    return Reading(exact, stated.name, stated.variable, generator=generator_of(exact, source, terms), warning=warning)


def read_ode(source: Any, terms: Any) -> Reading:
    """
    Read a differential equation in any notation, with the first coefficients of a power series solution.

    EXAMPLES::

        sage: from sage_dfasy.reading.sources import read_ode
        sage: read_ode("y'' + y = 0", [0, 1]).exact.terms(0, 6)
        [0, 1, 0, -1/6, 0, 1/120]
    """
    given = read_given(terms, 0)
    if ore.is_d_finite(source):
        stated = ore.read_function(source)
    elif is_formula(source):
        from .written_series import read_ode as read_formula

        stated = read_formula(source)
    elif ore.is_operator(source):
        stated = odes.StatedODE(ore.read_operator(source, shift=False))
    else:
        stated = odes.StatedODE(read_rows(source))
    exact = odes.solve(stated, given)
    return Reading(exact, generator=generator_of(exact, source, terms))


def consecutive(given: dict[int, Number], offset: int) -> list[Number]:
    """Return the terms from ``offset`` on, of which none may be missing."""
    if given and min(given) < offset:
        raise InputError(f"a({min(given)}) is given, but the sequence starts at {offset}")
    limits.REACH.check(max(given, default=offset) - offset)
    recurrences.require([index for index in range(offset, max(given, default=offset)) if index not in given], "a")
    return [given[index] for index in sorted(given)]


def read_algebraic(source: Any, terms: Any) -> tuple[Reading, Any]:
    """
    Return the sequence, and its algebraic equation.

    EXAMPLES::

        sage: from sage_dfasy.reading.sources import read_algebraic
        sage: reading, equation = read_algebraic("y = 1 + z*y^3", [1])
        sage: reading.exact.terms(0, 6)
        [1, 1, 3, 12, 55, 273]
    """
    from ..operators.algebraic_series import from_equation
    from .written_series import read_algebraic as read_formula
    from .written_series import read_bivariate

    rows, stated = (read_formula if is_formula(source) else read_bivariate)(source)
    given = odes.merge(stated, read_given(terms, 0))
    field, (values, *lists) = common_rows([consecutive(given, 0), *(row.list() for row in rows)])
    exact, equation = from_equation(lists, values, field)
    return Reading(exact, generator=generator_of(exact, source, terms)), equation
