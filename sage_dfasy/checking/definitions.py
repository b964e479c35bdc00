"""Decide whether a recurrence, a generating function or a formula for the terms is one of a sequence (Lemma 17.4)."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..analysis.provenance import Provenance
from ..arithmetic.embeddings import export
from ..errors import DFAsyError, TimeLimitError
from ..limits import brief
from ..operators.contradictions import Contradiction
from ..operators.sequences import shifted
from ..operators.terms import ExactSequence
from ..output.operators import write_equation
from ..output.text import to_oeis
from ..proofs.identities import decide_identity
from ..reading import function_names
from ..reading.recurrences import MissingTerms
from ..reading.sources import Reading, read_recurrence
from ..syntax.definitions import parse_definition
from ..syntax.headings import has_heading
from .judgements import Judgement

_TERMS = 40  # that are given to the reader
LATEST_START = 12  # past the offset: a line without a range may be meant from there
SHIFTS = (-1, 1, -2, 2, -3, 3)
_EXCUSE = re.compile(r"it is used for \w+ >= (-?\d+)")
# As a definition, this is also read with a shift.
_REVERSION = re.compile(r"(?i)^\W*(?:o\.)?g\.f\.(?: is|:)?(?: the)? series reversion")
_SIDE = "one side of the equation is left out"


class Fitted(NamedTuple):
    """
    A line that fits some terms, from the index ``excused`` if it has no range and fails before, with its ``remarks``.
    """

    reading: Reading
    excused: int | None
    remarks: list[str]


def fit(text: str, terms: list[object], offset: int) -> Fitted:
    """
    Read a line beside terms, without a warning.

    EXAMPLES::

        sage: from sage_dfasy.checking.definitions import fit
        sage: fit("a(n) = 2^n", [5, 2, 4, 8, 16], 0).excused
        1
    """
    if _REVERSION.search(text) and offset == 0 and terms and terms[0]:
        raise Contradiction(f"a(0) is {brief(terms[0])}, but a series reversion has no constant term")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        reading = read_recurrence(text, terms, offset)
    remarks = [*filter(None, [reading.warning]), *(str(one.message) for one in caught if one.category is UserWarning)]
    excuses = [int(match[1]) for remark in remarks if (match := _EXCUSE.search(remark))]
    return Fitted(reading, max(excuses, default=None), [remark for remark in remarks if not _EXCUSE.search(remark)])


def _fitted(text: str, sequence: ExactSequence) -> Fitted:
    def terms(stop: int) -> list[object]:
        return [export(term, sequence.field) for term in sequence.terms(sequence.offset, stop)]

    try:
        return fit(text, terms(sequence.offset + _TERMS), sequence.offset)
    except MissingTerms as missing:
        return fit(text, terms(min(missing.last, sequence.offset + 100 * _TERMS) + _TERMS), sequence.offset)


def check_definition(text: str, own: Provenance) -> Judgement:
    """
    Judge one statement. Raise a ``DFAsyError`` if it is not understood.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.checking.definitions import check_definition
        sage: check_definition("G.f.: 2/(1 + sqrt(1 - 4*x))", catalog.catalan()._provenance()).status
        'proved'
    """
    try:
        judgement = _judged(text, own)
    except Contradiction as contradiction:
        if contradiction.is_doubtful:
            return Judgement("undecided", f"the line has a reading that is not understood; in another, {contradiction}")
        judgement = Judgement("refuted", re.split(r"\. It fits|; check the|, which start at", str(contradiction))[0])
    return _confirmed(text, own, judgement) if judgement.status == "refuted" and not judgement.correction else judgement


def _judged(text: str, own: Provenance) -> Judgement:
    sequence = own.sequence
    if own.factor is not None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            reading, excused, remarks = read_recurrence(text, (), sequence.offset), None, list[str]()
    else:
        reading, excused, remarks = _fitted(text, sequence)
    if reading.name not in own.names:
        return Judgement("undecided", f"the line defines {reading.name}, which may be another sequence")
    for remark in remarks:
        if remark.startswith(_SIDE) and re.search(r"but the (definition|recurrence)", remark):
            return Judgement(
                "refuted", "one side of the equation is wrong: " + remark[len(_SIDE) + 2 :].split(". It fits")[0]
            )
    other = Provenance(reading.exact, factor=reading.factor)
    identity = decide_identity(replace(own, others={"b": other}), "b", None)
    if reading.guessed:
        return Judgement("undecided", f"the line fits the first {_TERMS} terms, but no recurrence was proved for it")
    if identity.order is None:
        return Judgement("refuted", f"the line first gives another term at n = {identity.stop}")
    if unread := [remark for remark in remarks if remark.startswith(_SIDE) or "=" in remark]:
        return Judgement("undecided", f"what was understood of the line is proved, but {unread[0].splitlines()[0]}")
    reason = "the line defines the same sequence"
    if excused is None:
        return Judgement("proved", reason)
    if has_heading(text):
        return Judgement("refuted", f"the coefficient at n = {excused - 1} is wrong, though all later ones are right")
    if excused - sequence.offset > LATEST_START + reading.exact.recurrence.order:
        return Judgement("undecided", f"the line holds for n >= {excused}, but states no range, and fails just before")
    return Judgement("proved", f"{reason} for n >= {excused}; it states no range, and fails at n = {excused - 1}")


def _is_right(text: str, own: Provenance, shift: int = 0) -> bool:
    """Tell whether the line holds for ``a(n + shift)``, with the same terms."""
    sequence = shifted(own.sequence, shift, own.sequence.offset - shift) if shift else own.sequence
    try:
        return _judged(text, replace(own, sequence=sequence)).status == "proved"
    except TimeLimitError:
        raise
    except DFAsyError:
        return False


def _confirmed(text: str, own: Provenance, refutation: Judgement) -> Judgement:
    """Look for a meaning in which the line is right, and else for the right line."""
    with suppress(DFAsyError):
        left_out = parse_definition(text, function_names.KNOWN, function_names.INDEXED)[1].warnings
        if left_out:
            return Judgement("undecided", f"{left_out[0]}; without them, {refutation.reason}")
    if _has_zeros_between(text, own.sequence):
        return Judgement("undecided", "the line gives the terms with zeros between them, and does not say so")
    shift = next((k for k in SHIFTS if _is_right(text, own, k)), None)
    reason = refutation.reason
    if shift is not None:
        reason = (
            f"the index is shifted: the line is that of a(n{shift:+d}), as for the offset "
            + f"{own.sequence.offset - shift}; here {reason}"
        )
    return Judgement(
        "refuted", reason, next((line for line in _corrections(text, own, shift) if _is_right(line, own)), None)
    )


def _has_zeros_between(text: str, sequence: ExactSequence) -> bool:
    with suppress(DFAsyError):
        other = fit(text, [], 0).reading.exact
        theirs, ours = ([abs(x) for x in one.terms(one.offset, one.offset + 60) if x] for one in (other, sequence))
        return 5 < len(theirs) < min(len(ours), 40) and any(
            theirs[k : k + 6] == ours[j : j + 6] for k in (0, 1) for j in (0, 1)
        )
    return False


def _corrections(text: str, own: Provenance, shift: int | None) -> Iterator[str]:
    """Yield lines that may be right: the same series with another power of its variable, or our recurrence."""
    series = re.match(r"\s*(?:O\.g|G)\.f\.(?::| is)\s*(.*?)\s*\.?\s*(?:[-\[]\s*_[A-Z].*)?$", text, re.S)
    if series and shift and (variable := re.search(r"\b[xztq]\b", series[1])):
        factor = variable[0] + (f"^{abs(shift)}" if abs(shift) > 1 else "")
        yield f"G.f.: {factor}*({series[1]})." if shift > 0 else f"G.f.: ({series[1]})/{factor}."
    if not has_heading(text) and own.factor is None:
        recurrence = own.sequence.recurrence
        yield f"{to_oeis(write_equation(recurrence))} for n >= {own.sequence.start}."
