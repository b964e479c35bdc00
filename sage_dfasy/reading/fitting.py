"""A sequence that a definition gives, beside the terms that the user gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from .. import limits
from ..arithmetic.balls import Number
from ..arithmetic.embeddings import export
from ..closure.derivations import Derivation
from ..errors import InputError
from ..limits import brief
from ..operators.contradictions import Contradiction
from ..operators.sequences import with_first_terms
from ..operators.terms import ExactSequence
from .recurrences import CONFIRMATIONS, require

_SHIFTS = 12  # tried on each side


class Mismatch(Contradiction):
    """The definition contradicts the terms."""


def _term(sequence: ExactSequence, index: int) -> Number:
    return export(sequence.term(index), sequence.field)


def _shift(sequence: ExactSequence, given: Mapping[int, Number]) -> int | None:
    """Return ``s`` such that each given ``a(n)`` is the term at ``n + s``, where the definition has one."""
    candidates = {*range(-_SHIFTS, _SHIFTS + 1), sequence.offset - min(given)} - {0}
    for shift in sorted(candidates, key=lambda s: (abs(s), s)):
        shared = [n for n in given if n + shift >= sequence.offset]
        is_evidence = len(shared) >= CONFIRMATIONS and len({given[n] for n in shared}) > 1
        if is_evidence and all(_term(sequence, n + shift) == given[n] for n in shared):
            return shift
    return None


def fit(
    derivation: Derivation,
    given: Mapping[int, Number],
    stated: Mapping[int, Number],
    offset: int,
    first: int | None,
    name: str,
    index: str,
) -> tuple[Derivation, str | None]:
    """
    Return the sequence from ``offset`` on, and a warning if the definition had to be excused on the first terms.

    ``stated`` are the initial values in the text, which override the definition; ``first`` starts its stated range.
    """
    sequence = derivation.sequence
    for n, value in given.items():
        if n < offset:
            raise InputError(f"{name}({n}) is given, but the sequence starts at offset {offset}")
        if stated.get(n, value) != value:
            raise Contradiction(f"{name}({n}) is {brief(stated[n])} in the text but {brief(value)} in the terms")
    known = {**stated, **given}
    begin = max(offset, sequence.offset, offset if first is None else first)
    limits.REACH.check(max([begin, *known]) - offset)
    if derivation.factor is not None and any(known.values()):
        raise Mismatch("the terms of this definition are transcendental, so they are not the ones that are given")
    wrong = [n for n in sorted(known) if n >= begin and _term(sequence, n) != known[n]]
    warning = None
    if wrong and (first is not None or any(n not in stated for n in range(begin, wrong[-1] + 1))):
        if first is not None or sum(n > wrong[-1] for n in known) < CONFIRMATIONS:
            raise _mismatch(sequence, known, wrong[0], name, index)
        warning = (
            f"the definition states no range and fails at {index} = {wrong[-1]}; "
            f"it is used for {index} >= {wrong[-1] + 1}, where it holds for the given terms"
        )
    begin = wrong[-1] + 1 if wrong else begin
    require([n for n in range(offset, begin) if n not in known], name, offset)
    fitted = with_first_terms(sequence, offset, [known[n] for n in range(offset, begin)])
    return derivation if fitted is sequence else replace(derivation, sequence=fitted, equation=None), warning


def _mismatch(sequence: ExactSequence, known: Mapping[int, Number], at: int, name: str, index: str) -> Mismatch:
    message = f"{name}({at}) is {brief(known[at])}, but the definition gives {brief(_term(sequence, at))}"
    shift = _shift(sequence, known)
    if shift is not None:
        message += (
            f". It fits the terms after a shift of the index by {shift}: {name}({index}) is its value at "
            f"{index}{shift:+d}. Shift the definition, or give the offset {min(known) + shift}"
        )
    return Mismatch(message)
