"""Decide whether two sequences are equal (Lemma 2.14)."""

from __future__ import annotations

from dataclasses import dataclass

from ..analysis.provenance import Provenance
from ..arithmetic.balls import complex_balls
from ..closure.transcendental import ONE
from ..errors import InputError, UnsupportedError
from ..limits import REACH
from ..operators.arithmetic import unreduced_combination
from ..operators.sequences import in_common_field, shifted
from ..operators.terms import ExactSequence

_FIRST = 48  # terms compared before a recurrence is derived
_PREC = 512


@dataclass(frozen=True)
class Identity:
    """
    The terms of ``a`` and of the sequence ``name`` agree for ``start <= n < stop``.

    Their difference has a recurrence of this ``order``, which then makes all later terms agree. Without an order,
    they differ at ``stop``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.identities import decide_identity
        sage: decide_identity(catalog.catalan()._provenance({"b": catalog.motzkin()}), "b", None)
        Identity(name='b', start=0, stop=3, order=None, assumptions=())
    """

    name: str
    start: int
    stop: int
    order: int | None
    assumptions: tuple[str, ...]


def decide_identity(own: Provenance, name: str, start: int | None) -> Identity:
    """
    Compare a sequence with the one that it knows by ``name``, from ``start`` or else from the first shared index.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.identities import decide_identity
        sage: decide_identity(catalog.catalan()._provenance({"b": catalog.catalan()}), "b", 5)
        Identity(name='b', start=5, stop=6, order=1, assumptions=())
    """
    other = own.others[name]
    first = max(own.sequence.offset, other.sequence.offset)
    if start is not None and start < first:
        raise InputError(f"both sequences have terms only from n = {first} on, but start is {start}")
    start = first if start is None else start
    REACH.check(start - min(own.sequence.offset, other.sequence.offset))
    labelled = [f"for {label}, {line}" for label, one in (("a", own), (name, other)) for line in one.assumptions]
    _, (a, b), _ = in_common_field([own.sequence, other.sequence])
    if own.factor != other.factor:
        stop, order = _with_unlike_factors(own, other, start)
    elif (index := _first_difference(a, b, start, start + _FIRST)) is not None:
        stop, order = index, None
    else:
        difference = unreduced_combination([(1, a), (-1, b)], start)
        stop = start + len(difference.initial)
        index = _first_difference(a, b, start, stop)
        stop, order = (stop, difference.recurrence.order) if index is None else (index, None)
    return Identity(name, start, stop, order, tuple(labelled))


def _first_difference(a: ExactSequence, b: ExactSequence, start: int, stop: int) -> int | None:
    pairs = zip(range(start, stop), a.terms(start, stop), b.terms(start, stop))
    return next((index for index, left, right in pairs if left != right), None)


def _with_unlike_factors(own: Provenance, other: Provenance, start: int) -> tuple[int, int | None]:
    """Compare the first terms that are not both zero, by balls: unlike constants may have an algebraic ratio."""
    tails = [shifted(one.sequence, 0, start) for one in (own, other)]
    nonzero = [start + k for tail in tails for k, term in enumerate(tail.initial) if term]
    if not nonzero:
        difference = unreduced_combination([(1, tails[0]), (-1, tails[1])])
        return start + len(difference.initial), difference.recurrence.order
    index, ring = min(nonzero), complex_balls(_PREC)
    left, right = (
        ring(one.sequence.balls(index, index + 1, _PREC)[0]) * (one.factor or ONE).ball(_PREC) for one in (own, other)
    )
    if left.overlaps(right):
        raise UnsupportedError(
            f"the sequences have different transcendental factors, and at n = {index} their terms agree to 150 digits; "
            "whether they are equal cannot be decided"
        )
    return index, None
