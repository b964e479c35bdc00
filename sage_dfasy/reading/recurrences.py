"""A recurrence as the user stated it, and the sequence that it defines together with the given terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from sage.rings.integer_ring import ZZ

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import common_field, common_rows, integer_zeros, simplest
from ..errors import InputError
from ..limits import brief
from ..operators.contradictions import Contradiction
from ..operators.linear import DifferentialOperator, Recurrence
from ..operators.terms import ExactSequence

# The equation sum(coefficient * a(index)) + constant = 0, with nonzero coefficients by index.
Instance = tuple[dict[int, Number], Number]

CONFIRMATIONS = 3  # equations that must hold before a recurrence with no range is trusted


@dataclass
class StatedRecurrence:
    """
    An equation between ``a(n + low), ..., a(n + high)``, in the user's own ``n``.

    ``instance(n)`` is that equation at one integer, or ``None`` where it is undefined. It determines
    ``a(n + high)`` if ``n >= settled`` is not in ``gaps``. ``rows`` is a homogeneous recurrence in
    ``a(m), a(m + 1), ...`` that holds at ``m = n + low`` if ``n >= settled`` and the equation holds from ``n`` on.
    """

    rows: list[Polynomial]
    low: int
    high: int
    instance: Callable[[int], Instance | None]
    gaps: set[int]
    settled: int | None = None
    first: int | None = None  # the stated range is n >= first
    natural: bool = False  # the stated range has no negative n
    lenient: bool = False  # text without a range, which may fail on the first terms
    values: dict[int, Number] = field(default_factory=dict)  # terms stated with the equation
    earlier: Callable[[int], Number | None] | None = None  # terms stated by a formula, up to some index
    name: str = "a"
    variable: str = "n"

    @staticmethod
    def from_rows(rows: list[Polynomial]) -> StatedRecurrence:
        def instance(n: int) -> Instance:
            return {n + i: value for i, row in enumerate(rows) if (value := row(n))}, ZZ(0)

        return StatedRecurrence(rows, 0, len(rows) - 1, instance, set(integer_zeros(rows[-1])))


def solve(stated: StatedRecurrence, given: dict[int, Number], offset: int) -> tuple[ExactSequence, int | None]:
    """
    Check the terms against the recurrence and build the sequence.

    The second result is the ``n`` from which the recurrence is used, if it had to be excused on the first terms.
    """
    known = _merge(stated, given, offset)
    common_field([*known.values(), *(c for row in stated.rows for c in row.list())])  # refuses a huge field early
    limits.REACH.check(max(known, default=offset) - offset)
    begin = _first_equation(stated, known, offset)
    begin = max(begin, 0) if stated.natural else begin
    excused = _excused_start(stated, known, begin) if stated.lenient else None
    begin = begin if excused is None else excused
    gaps = _gaps(stated, begin)

    takeover = max([begin, offset - stated.low, *(n + 1 for n in gaps)])
    takeover = takeover if stated.settled is None else max(takeover, stated.settled)
    stop = max([takeover + stated.low, *(root + 1 for root in integer_zeros(stated.rows[-1]))]) + len(stated.rows) - 1
    last = max([stop - 1, *known])
    limits.REACH.check(begin - offset)
    needed = [*range(offset, begin + stated.high), *(n + stated.high for n in gaps)]
    require([index for index in needed if index not in known], stated.name, offset + stated.high - stated.low)
    limits.REACH.check(last - offset)
    limits.GAP.check(last - offset - len(known))

    for n in range(begin, last - stated.high + 1):
        _apply(stated, n, known)
    return assemble(stated.rows, offset, [known[index] for index in range(offset, stop)]), excused


def assemble(
    rows: Sequence[Polynomial], offset: int, initial: list[Number], ode: Sequence[Polynomial] = ()
) -> ExactSequence:
    """Move everything to one number field, and find from where the recurrence holds."""
    ground, (terms, *lists) = common_rows([initial, *(p.list() for p in [*rows, *ode])])
    recurrence = Recurrence(lists[: len(rows)], ground)
    start = offset + len(terms) - recurrence.order
    while start > offset and not sum(
        p(start - 1) * terms[start - 1 - offset + i] for i, p in enumerate(recurrence.coefficients)
    ):
        start -= 1
    operator = DifferentialOperator(lists[len(rows) :], ground) if ode else None
    return ExactSequence(recurrence, offset, terms, start, operator)


class MissingTerms(InputError):
    """
    Terms are needed, up to the index ``last``.

    EXAMPLES::

        sage: from sage_dfasy.reading.recurrences import MissingTerms
        sage: from sage_dfasy.reading.sources import read_recurrence
        sage: try:
        ....:     read_recurrence("a(n) = a(n-1) + a(n-2)", [1], 0)
        ....: except MissingTerms as missing:
        ....:     missing.last
        1
    """

    last = 0


def require(missing: list[int], name: str, usual: int | None = None) -> None:
    """Refuse if terms are missing. Those from index ``usual`` on may surprise the user, and are explained."""
    if not missing:
        return
    names = [f"{name}({brief(index)})" for index in missing]
    if len(names) > limits.ORDER.most:
        names[20:-1] = [f"... ({len(names) - 21} more)"]
    message = f"too few terms: {', '.join(names)} {'is' if len(missing) == 1 else 'are'} needed"
    if usual is not None and missing[-1] >= usual:
        message += (
            ", because the recurrence does not determine a term where its leading coefficient vanishes, where it is "
            "undefined, or before its range; terms may be given as a dict by index"
        )
    refusal = MissingTerms(message)
    refusal.last = max(missing)
    raise refusal


def _merge(stated: StatedRecurrence, given: dict[int, Number], offset: int) -> dict[int, Number]:
    known = dict(stated.values)
    if stated.earlier is not None:
        index = offset - (stated.high - stated.low)
        while (value := stated.earlier(index)) is not None or index < offset:
            limits.GAP.check(index - offset)
            if value is not None:
                known.setdefault(index, value)
            index += 1
    for index, value in given.items():
        if index < offset:
            raise InputError(f"{stated.name}({index}) is given, but the sequence starts at offset {offset}")
        if known.setdefault(index, value) != value:
            raise Contradiction(
                f"{stated.name}({index}) is {brief(known[index])} in the text but {brief(value)} in the terms, "
                f"which start at offset {offset}"
            )
    return known


def _first_equation(stated: StatedRecurrence, known: dict[int, Number], offset: int) -> int:
    """Return the least ``n`` in the stated range from which the equation mentions only terms that exist."""
    begin = offset - stated.low
    if stated.first is not None and stated.first >= begin:
        return stated.first
    while begin + stated.high > offset and (stated.first is None or begin > stated.first):
        if stated.first is None and (begin - 1 + stated.low not in known or begin - 1 + stated.high in stated.values):
            break
        instance = stated.instance(begin - 1)
        if instance is None or any(index < offset and index not in known for index in instance[0]):
            break
        begin -= 1
    return begin


def _gaps(stated: StatedRecurrence, begin: int) -> list[int]:
    """Return the ``n >= begin`` at which the equation does not determine its last term."""
    regular_from = begin if stated.settled is None else max(begin, stated.settled)
    limits.GAP.check(regular_from - begin)
    early = [n for n in range(begin, regular_from) if n + stated.high not in (stated.instance(n) or [{}])[0]]
    return early + sorted(n for n in stated.gaps if n >= regular_from)


def _excused_start(stated: StatedRecurrence, known: dict[int, Number], begin: int) -> int | None:
    """Return the ``n`` after the last failure, if there is one and enough later equations hold."""
    confirmed = 0
    for n in sorted((index - stated.high for index in known if index - stated.high >= begin), reverse=True):
        instance = stated.instance(n)
        if instance is None or not instance[0] or any(index not in known for index in instance[0]):
            continue
        if sum(c * known[index] for index, c in instance[0].items()) + instance[1] != 0:
            return n + 1 if confirmed >= CONFIRMATIONS else None
        confirmed += 1
    return None


def _apply(stated: StatedRecurrence, n: int, known: dict[int, Number]) -> None:
    """Compute or check a term by the equation at ``n``."""
    instance = stated.instance(n)
    if instance is None:
        return
    coefficients, constant = instance
    location = f"the recurrence at {stated.variable} = {n}"
    if not coefficients:
        if constant:
            raise Contradiction(f"{location} cannot hold: it says that {brief(constant)} is zero")
        return
    top = max(coefficients)
    rest = sum(c * known[index] for index, c in coefficients.items() if index != top) + constant
    implied = simplest(-rest / coefficients[top])
    if known.setdefault(top, implied) != implied:
        message = f"{stated.name}({top}) is {brief(known[top])}, but {location} implies {brief(implied)}"
        if top < n + stated.high:
            message += " (its leading coefficient vanishes there)"
        if stated.lenient:
            message += f"; check the offset, or state a range such as 'for {stated.variable} > {n}'"
        raise Contradiction(message)
