"""The sections on whole collections of sequences: coverage, slack far out, an earlier release, and many digits."""

from __future__ import annotations

from statistics import geometric_mean, median

from . import cases
from .cases import Case, Corpus
from .figures import Rows, is_ok, listed
from .session import Session
from .slack import PREC
from .timer import Timing

_SURVEY_SECONDS = 30
_RESEARCH_SECONDS = 60
_RESEARCH_MEGABYTES = 2048
_THOUSAND_DIGITS = 3322  # bits
_SETTINGS = {"prec": PREC, "record": True}


def _is_good(timing: Timing) -> bool:
    return is_ok(timing) and timing["decided"] and timing["deep"] and not timing["refuted"]


def _coverage(name: str, outcomes: dict[str, Timing], seconds: int, target: str) -> Rows:
    missed = [key for key, timing in outcomes.items() if not _is_good(timing)]
    good, total = len(outcomes) - len(missed), len(outcomes)
    figure = f"{good} of {total}, {100 * good / total:.1f}%{listed(missed, 'not ')}"
    yield f"{name}: a proved leading term and the full order within {seconds} s", figure, target
    faults = [
        key for key, timing in outcomes.items() if timing.get("refuted") or timing["status"] in ("crashed", "died")
    ]
    yield f"{name}: false or crashed", f"{len(faults)}{listed(faults)}", "none"


def _judged(session: Session, own: list[Case], seconds: int) -> dict[str, Timing]:
    return {case["id"]: session.ours(case, seconds=seconds, judge=True, **_SETTINGS) for case in own}


def _against_release(session: Session, pairs: list[tuple[Timing, Timing]]) -> Rows:
    """No answer counts as the time limit, on both sides."""
    times = [[timing["seconds"] if is_ok(timing) else _SURVEY_SECONDS for timing in pair] for pair in pairs]
    times.sort(key=lambda pair: pair[1], reverse=True)
    for part, own, target in (("", times, 2), (", on its slowest twentieth", times[: -(-len(times) // 20)], 10)):
        factor = geometric_mean(theirs / ours for ours, theirs in own)
        measure = f"Survey: times faster than {session.release}{part}, geometric mean"
        yield measure, f"{factor:.3g} (over {len(own)} cases)", f"at least {target}"


def survey(session: Session, corpus: Corpus) -> Rows:
    """Many real recurrences: coverage, the slack of the finer bound near n = 1000, and the time of a release."""
    outcomes, pairs = {}, []
    for case in corpus.survey:  # the sides take turns, so that a slow spell of the machine hits both
        outcomes |= _judged(session, [case], _SURVEY_SECONDS)
        if session.release:
            pairs.append((outcomes[case["id"]], session.released(case, seconds=_SURVEY_SECONDS, **_SETTINGS)))
    if not outcomes:
        return
    yield from _coverage("Survey", outcomes, _SURVEY_SECONDS, "99.5%")
    if seconds := [timing["seconds"] for timing in outcomes.values() if is_ok(timing)]:
        yield "Survey: our time", f"median {median(seconds):.3g} s, longest {max(seconds):.3g} s", ""
    if ranked := sorted((t["far_slack"], key) for key, t in outcomes.items() if _is_good(t) and t["far_slack"]):
        values = [value for value, _ in ranked]
        figure = f"median {median(values):.4f}, 95th percentile {values[len(values) * 19 // 20]:.4g}"
        figure += f", most {values[-1]:.3g} ({ranked[-1][1]})"
        yield f"Survey: far slack, in {len(values)} cases", figure, "1.01, 2, 10^6"
    if pairs:
        yield from _against_release(session, pairs)


def research(session: Session, corpus: Corpus) -> Rows:
    """Operators from research papers: coverage and memory."""
    if outcomes := _judged(session, corpus.research, _RESEARCH_SECONDS):
        yield from _coverage("Research", outcomes, _RESEARCH_SECONDS, "90%")
        megabytes, key = max((timing["megabytes"], key) for key, timing in outcomes.items())
        yield "Research: peak memory", f"{megabytes} MB ({key})", f"under {_RESEARCH_MEGABYTES} MB"


def _growth(measure: str, steps: list[tuple[str, Timing, Timing]], most: int) -> tuple[str, str, str]:
    ratios = sorted((b["seconds"] / a["seconds"] if is_ok(a, b) else float("inf"), name) for name, a, b in steps)
    over = [name for ratio, name in reversed(ratios) if ratio > most]
    figure = f"median {median(ratio for ratio, _ in ratios):.3g}, most {ratios[-1][0]:.3g}"
    return measure, f"{figure}; {len(over)} of {len(ratios)} above {most}{listed(over)}", f"at most {most}"


def digits(session: Session, corpus: Corpus) -> Rows:
    """Each sequence of the catalogue at 53 bits, 1000 digits and 10,000 digits. A timeout is an infinite ratio."""
    first, second = [], []
    for case in map(cases.from_catalog, corpus.catalogue):
        usual, thousand = session.ours(case), session.ours(case, prec=_THOUSAND_DIGITS)
        more = session.ours(case, prec=10 * _THOUSAND_DIGITS) if is_ok(thousand) else thousand
        first.append((case["id"], usual, thousand))
        second.append((case["id"], thousand, more))
    if first:
        yield _growth("Catalogue: 1000 digits over 53 bits", first, 30)
        yield _growth("Catalogue: 10,000 digits over 1000 digits", second, 30)
