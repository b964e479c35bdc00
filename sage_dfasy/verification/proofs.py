"""Confirm a proof: decide its claim anew, and compare the verdicts."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

from sage.rings.integer_ring import ZZ

from .. import limits
from ..analysis import Analysis
from ..analysis.provenance import Provenance
from ..errors import DFAsyError, InputError
from ..output import argument
from ..output.argument import WrittenProof, write_proof
from ..output.claims import write_claim
from ..output.formulas import printable
from ..output.latex import to_latex
from ..output.records.sequences import write
from ..output.text import to_text
from ..proofs.decisions import INFINITELY_OFTEN
from ..proofs.driver import DEFAULT_LIMIT, prove
from ..reading.claims import Claim, read_claim
from .premises import asserted_points, fresh_analysis

_HEADLINE = re.compile(r"[A-Za-z]+(?:, conditionally)?: (.*) for all n >= (-?[0-9]{1,30})(?: \(([a-z -]+)\))?\.")
_LAYOUT = re.compile(r"\\(frac|cdot|left|right|,)|[{}() ]")
_REASON = re.compile(r"(.*); there is no counterexample below n = (-?[0-9]{1,2000}); raise limit to check further")
_EVENTUALLY = re.compile(r"the claim holds for n >= ([0-9]{1,2000}), but the indices before that are past the limit")


def is_confirmed(stored: WrittenProof, provenance: Provenance) -> bool:
    """Return ``True`` only if the verdict follows from the listed assumptions, both as stored and as printed."""
    headline = _HEADLINE.fullmatch(stored.lines[0][0])
    if headline is None:
        return False
    text, start, label = headline[1], int(headline[2]), headline[3]
    with suppress(DFAsyError):
        printed = _read(text, provenance)
        if label is not None and not any(
            to_text(write_claim(_read(label, provenance, name))) == text for name in provenance.names
        ):
            return False
        if not _is_printed_rightly(stored, printed, start, label):
            return False
        statements = dict.fromkeys([(stored.claim, stored.start), (text, start)])
        return all(_follows(stored, _read(claim, provenance), first, provenance) for claim, first in statements)
    return False


def _read(text: str, provenance: Provenance, first: str | None = None) -> Claim:
    """Read a claim. A stored one is printed as it was understood, so a word that is passed over is an edit."""
    names = list(dict.fromkeys([first or provenance.names[0], *provenance.names, *provenance.others]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        claim = read_claim(text, names, provenance.sequence.field)
    if claim.label is None and re.sub(r"[\s()*]", "", to_text(write_claim(claim))) != re.sub(r"[\s()*]", "", text):
        raise InputError("the claim is not written as it is understood")
    return claim


def _is_printed_rightly(stored: WrittenProof, claim: Claim, start: int, label: str | None) -> bool:
    """Compare the lines that state the result, in text and LaTeX. The steps between them are not compared."""
    opening = [argument.headline(stored.status, claim, start, label, bool(stored.assumptions))]
    if stored.counterexample is not None:
        opening.append(argument.least_counterexample(stored.counterexample))
    if stored.reason is not None:
        if _REASON.fullmatch(stored.reason) is None:
            return False
        opening += argument.reason_lines(stored.reason)
    closing = argument.assumption_lines(stored.assumptions)
    lines = [*stored.lines[: len(opening)], *stored.lines[max(len(stored.lines) - len(closing), len(opening)) :]]
    expected = [(to_text(line), to_latex(line)) for line in (*opening, *closing)]
    # 2*(n/3) and (2*n)/3 have one text, but are typeset apart.
    first, wanted = ((text, _LAYOUT.sub("", latex)) for text, latex in (lines[0], expected[0]))
    return first == wanted and lines[1:] == expected[1:]


def _listed(stored: WrittenProof, names: list[str]) -> list[str]:
    """Return the assumptions that may concern the sequence with these names, without the words that say so."""
    labels = [f"for {name}, " for name in names]
    return [next((s.removeprefix(x) for x in labels if s.startswith(x)), s) for s in stored.assumptions]


def _analyses(claim: Claim, provenance: Provenance) -> dict[str, Analysis]:
    """Equal sequences share an analysis: the prover then knows that their constants are the same."""
    shared: dict[str, Analysis] = {}
    result = {}
    for name in claim.names:
        one = provenance.others.get(name, provenance)
        key = repr(write(Provenance(one.sequence, one.assumptions, one.equation)) or id(one.sequence))
        if key not in shared:
            shared[key] = fresh_analysis(one)
        result[name] = shared[key]
    return result


def _limits(provenance: Provenance, start: int, last: int, is_decided: bool) -> Iterator[int | None]:
    """Yield the limits to try, for a verdict that mentions no index past ``last``."""
    usual = max(start, 0) + DEFAULT_LIMIT
    if "limit" in provenance.options:
        yield provenance.options["limit"]
    elif not is_decided and last <= min(usual, DEFAULT_LIMIT):
        yield last
    yield None
    if DEFAULT_LIMIT < last <= limits.INDEX.most:
        yield last


def _follows(stored: WrittenProof, claim: Claim, start: int, provenance: Provenance) -> bool:
    limits.INDEX.check(abs(start))
    analyses = _analyses(claim, provenance)
    for name, analysis in analyses.items():
        if not set(map(printable, analysis.assumptions)) <= set(_listed(stored, [name])):
            return False
    own = [name for name in analyses if name not in provenance.others]
    points = asserted_points(analyses[own[0]], provenance.analytic, _listed(stored, own)) if own else ()

    def decide(first: int, limit: int | None) -> WrittenProof:
        return write_proof(prove(claim, analyses, first, limit, dict.fromkeys(own, points)))

    if stored.reason is None:
        last = max(index for index in (stored.counterexample, stored.threshold) if index is not None)
        for limit in _limits(provenance, start, last, True):
            fresh = decide(start, limit)
            if fresh.status != "undecided":
                return (fresh.status, fresh.counterexample) == (stored.status, stored.counterexample)
        return False
    cause, reached = _parts(stored.reason)
    for limit in _limits(provenance, start, reached - 1, False):
        fresh = decide(start, limit)
        found, passed = ("", fresh.counterexample) if fresh.reason is None else _parts(fresh.reason)
        if passed is not None and passed < reached:
            continue
        # Two of the causes are theorems in their own right.
        eventually = _EVENTUALLY.fullmatch(cause)
        if cause == found or not (eventually or cause.endswith(INFINITELY_OFTEN)):
            return True
        if eventually and (fresh.status == "proved" or decide(max(start, int(eventually[1])), None).status == "proved"):
            return True
    return False


def _parts(reason: str) -> tuple[str, int]:
    """Return the cause of an undecided verdict, and the index below which there is no counterexample."""
    match = _REASON.fullmatch(reason)
    if match is None:
        raise InputError("the reason of the verdict is not understood")
    return match[1], int(ZZ(match[2], 10))
