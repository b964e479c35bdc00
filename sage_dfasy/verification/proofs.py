"""Confirm a proof: decide its claim anew, and compare the verdicts."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sage.rings.integer_ring import ZZ

from .. import limits
from ..analysis import Analysis
from ..analysis.provenance import Provenance
from ..closure.transcendental import Monomial
from ..constants.proved import ProvedConstants
from ..errors import DFAsyError, InputError
from ..output import argument, reasoning
from ..output.argument import WrittenProof, write_proof
from ..output.claims import write_claim
from ..output.formulas import printable
from ..output.identities import write_identity
from ..output.latex import to_latex
from ..output.propositions import write_proposition
from ..output.records.sequences import write
from ..output.text import to_text
from ..proofs.decisions import INFINITELY_OFTEN
from ..proofs.driver import DEFAULT_LIMIT, prove
from ..proofs.homogeneity import check_homogeneous
from ..proofs.identities import decide_identity
from ..proofs.propositions.driver import resolve
from ..proofs.propositions.operands import Operand
from ..reading.claims import Claim, read_claim
from ..reading.propositions import read_proposition
from .premises import asserted_points, fresh_analysis

_HEADLINE = re.compile(r"[A-Za-z]+(?:, conditionally)?: (.*) for all n >= (-?[0-9]{1,30})(?: \(([a-z -]+)\))?\.")
_IDENTITY = re.compile(r"a\(n\) = (\w+)\(n\)")
_TYPESET = re.compile(r"\\text\{[^{}]*\}(.*)\\text\{ for all \}.*")
_TYPESET_NAME = re.compile(r"\{\\text\{(\w+)\}\}")
_IDLE = re.compile(r"\*1(?![0-9])|[\s()*]")
_ADVICE = "raise (?:limit to check|seconds to go) further"
_REASON = re.compile(rf"(.*); there is no counterexample below n = (-?[0-9]{{1,2000}})(?:; {_ADVICE})?")
_EVENTUALLY = re.compile(r"the claim holds for n >= ([0-9]{1,2000}), but the indices before that are past the limit")


def is_confirmed(stored: WrittenProof, provenance: Provenance) -> bool:
    r"""
    Return ``True`` only if the verdict follows from the listed assumptions, as stored and as printed (Lemma 9.7).

    EXAMPLES::

        sage: from sage_dfasy.verification.proofs import is_confirmed
        sage: from sage_dfasy import catalog
        sage: proof = catalog.catalan().prove("log-convex")
        sage: is_confirmed(proof._written, proof._provenance)
        True
    """
    identity = _IDENTITY.fullmatch(stored.claim)
    if identity and _is_identity(stored, provenance, identity[1]):
        return True
    return _is_polynomial(stored, provenance) or _is_proposition(stored, provenance)


def _is_polynomial(stored: WrittenProof, provenance: Provenance) -> bool:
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
        if not _has_headline(stored, printed, start, label):
            # 2*(n/3) and (2*n)/3 have one text, but are typeset apart. Then the LaTeX tells which it was.
            typeset = _TYPESET.fullmatch(stored.lines[0][1])
            latex = _TYPESET_NAME.sub(r" \1", typeset[1]) if typeset else ""
            if not _has_headline(stored, _parse(latex, provenance), start, label):
                return False
        if not _has_other_lines(stored):
            return False
        statements = dict.fromkeys([(stored.claim, stored.start), (text, start)])
        return all(_follows(stored, _read(claim, provenance), first, provenance) for claim, first in statements)
    return False


def _is_identity(stored: WrittenProof, provenance: Provenance, name: str) -> bool:
    """Decide an equality anew (Lemma 2.14). Its headline, counterexample and assumptions must print the same."""
    if name not in provenance.others or "a" not in provenance.names:
        return False
    with suppress(DFAsyError):
        identity = decide_identity(provenance, name, stored.start)
        fresh = write_identity(replace(identity, assumptions=stored.assumptions))
        return (
            set(map(printable, identity.assumptions)) <= set(stored.assumptions)
            and (fresh.status, fresh.counterexample) == (stored.status, stored.counterexample)
            and fresh.lines[0] == stored.lines[0]
            and _has_other_lines(stored)
        )
    return False


def _is_proposition(stored: WrittenProof, provenance: Provenance) -> bool:
    """Decide a claim of the whole language anew (Lemma 16.5). It must be written as it is understood."""
    with suppress(DFAsyError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        claim = read_proposition(stored.claim, [*provenance.names, *provenance.others])
        lines = [
            reasoning.headline(stored.status, claim, start, bool(stored.assumptions)) for start in (stored.start, None)
        ]
        printed = [(to_text(line), to_latex(line)) for line in lines[: 1 if stored.status == "proved" else 2]]
        if stored.lines[0] not in printed or to_text(write_proposition(claim)) != stored.claim:
            return False
        claim = replace(claim, eventually=stored.lines[0] != printed[0])
        limits.INDEX.check(abs(stored.start) if stored.status != "proved" else 0)
        own = [name for name in claim.names if name not in provenance.others]
        analyses, operands = _analyses(claim.names, provenance), {}
        points = asserted_points(analyses[own[0]], provenance.analytic, _listed(stored, own)) if own else ()
        shared: dict[tuple[Analysis, Monomial | None], Operand] = {}
        for name, analysis in analyses.items():
            factor = provenance.others.get(name, provenance).factor
            operand = Operand(ProvedConstants(analysis), factor, points * (name in own))
            operands[name] = shared.setdefault((analysis, factor), operand)
        limit = provenance.options.get("limit")
        fresh = reasoning.write_resolution(resolve(claim, operands, provenance.sequence.offset, stored.start, limit))
        return set(fresh.assumptions) <= set(stored.assumptions) and _agree(stored, fresh) and _has_other_lines(stored)
    return False


def _agree(stored: WrittenProof, fresh: WrittenProof) -> bool:
    if stored.reason is None:
        return (fresh.status, fresh.counterexample) == (stored.status, stored.counterexample)
    cause, reached = _parts(stored.reason)
    found, passed = ("", fresh.counterexample) if fresh.reason is None else _parts(fresh.reason)
    return (passed is None or passed >= reached) and (cause == found or not cause.startswith("the claim"))


def _parse(text: str, provenance: Provenance, first: str | None = None) -> Claim:
    names = list(dict.fromkeys([first or provenance.names[0], *provenance.names, *provenance.others]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read_claim(text, names, provenance.sequence.field)


def _read(text: str, provenance: Provenance, first: str | None = None) -> Claim:
    """Read a claim. A stored one is printed as it was understood, so a word that is passed over is an edit."""
    claim = _parse(text, provenance, first)
    if claim.label is None and _IDLE.sub("", to_text(write_claim(claim))) != _IDLE.sub("", text):
        raise InputError("the claim is not written as it is understood")
    return claim


def _has_headline(stored: WrittenProof, claim: Claim, start: int, label: str | None) -> bool:
    line = argument.headline(stored.status, claim, start, label, bool(stored.assumptions))
    return stored.lines[0] == (to_text(line), to_latex(line))


def _has_other_lines(stored: WrittenProof) -> bool:
    """Compare the lines of the counterexample, the reason and the assumptions. The steps are not compared."""
    opening = [] if stored.counterexample is None else [argument.least_counterexample(stored.counterexample)]
    if stored.reason is not None:
        opening += argument.reason_lines(stored.reason)
    closing, rest = argument.assumption_lines(stored.assumptions), stored.lines[1:]
    lines = [*rest[: len(opening)], *rest[max(len(rest) - len(closing), len(opening)) :]]
    return lines == [(to_text(line), to_latex(line)) for line in (*opening, *closing)]


def _listed(stored: WrittenProof, names: list[str]) -> list[str]:
    """Return the assumptions that may concern the sequence with these names, without the words that say so."""
    labels = [f"for {name}, " for name in names]
    return [next((s.removeprefix(x) for x in labels if s.startswith(x)), s) for s in stored.assumptions]


def _analyses(names: tuple[str, ...], provenance: Provenance) -> dict[str, Analysis]:
    """Equal sequences share an analysis: the prover then knows that their constants are the same."""
    shared: dict[str, Analysis] = {}
    result = {}
    for name in names:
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
    analyses = _analyses(claim.names, provenance)
    for name, analysis in analyses.items():
        if not set(map(printable, analysis.assumptions)) <= set(_listed(stored, [name])):
            return False
    factors = {name: factor for name in analyses if (factor := provenance.others.get(name, provenance).factor)}
    check_homogeneous(claim, factors, {name: analysis.sequence for name, analysis in analyses.items()}, start)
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
        # A cause that speaks of the claim is a theorem in its own right. The others speak of the prover.
        if cause == found or not (cause.startswith("the claim") or cause.endswith(INFINITELY_OFTEN)):
            return True
        eventually = _EVENTUALLY.fullmatch(cause)
        first = int(ZZ(eventually[1], 10)) if eventually else None
        if (
            first is not None
            and first >= start
            and (fresh.status == "proved" or decide(first, None).status == "proved")
        ):
            return True
    return False


def _parts(reason: str) -> tuple[str, int]:
    """Return the cause of an undecided verdict, and the index below which there is no counterexample."""
    match = _REASON.fullmatch(reason)
    if match is None:
        raise InputError("the reason of the verdict is not understood")
    return match[1], int(ZZ(match[2], 10))
