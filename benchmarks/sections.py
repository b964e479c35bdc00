"""What is measured. Each section yields rows of the report: the measure, the figure, and the target."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean, median
from time import perf_counter

from . import slack
from .cases import MOTZKIN, WALKS, Case, Corpus
from .comparing import within
from .figures import Rows, is_ok, listed
from .session import Session
from .surveys import digits, research, survey
from .timer import ROOT, USUAL, Timing

_COLD_STARTS = 7
_BATCHES = 3
_SMALL_EXPANSION = (
    "from sage_dfasy import PRecursiveSequence\n"
    "print(PRecursiveSequence('(n+2)*a(n+1) = (4*n+2)*a(n)', [1]).asymptotics())"
)


def _time(timing: Timing) -> str:
    return f"{timing['seconds']:.3g} s" if is_ok(timing) else timing["status"]


def _ratio(top: Timing, bottom: Timing) -> str:
    ratio = f"{top['seconds'] / bottom['seconds']:.3g}" if is_ok(top, bottom) else "none"
    return f"{ratio} ({_time(top)} against {_time(bottom)})"


def _seconds(session: Session, cases: list[Case]) -> list[float]:
    """Return our times; a case without an answer counts as infinitely slow."""
    return [timing["seconds"] if is_ok(timing) else float("inf") for timing in map(session.ours, cases)]


def sharpness(session: Session, corpus: Corpus) -> Rows:
    """How many cases get a bound, and how far it is above the true error."""
    slack.measure(MOTZKIN)  # the forks inherit what this imports
    outcomes = [(case["id"], within(session.timeout, slack.measure, case)) for case in corpus.expansions]
    verdicts = [(name, outcome) for name, outcome in outcomes if isinstance(outcome, slack.Verdict)]
    for measure, passed in (
        ("Cases with a bound that no exact term refutes", {name for name, v in verdicts if not v.refuted}),
        ("With a leading term proved nonzero", {name for name, v in verdicts if v.decided}),
        (f"Valid from n = {USUAL['n0']}", {name for name, v in verdicts if v.valid_from <= USUAL["n0"]}),
    ):
        failed = [name for name, _ in outcomes if name not in passed]
        yield measure, f"{len(outcomes) - len(failed)} of {len(outcomes)}{listed(failed, 'not ')}", "all"
    if ranked := sorted((v.slack, name) for name, v in verdicts if v.slack is not None):
        values = [value for value, _ in ranked]
        figure = f"median {median(values):.4f}, 90th percentile {values[len(values) * 9 // 10]:.4f}"
        yield f"Slack, in {len(values)} cases", f"{figure}, most {values[-1]:.5g} ({ranked[-1][1]})", ""


def speed(session: Session, corpus: Corpus) -> Rows:
    """The regular cases at order 3, n0 = 50 and 53 bits."""
    chosen = corpus.regular[:: max(1, -(-len(corpus.regular) // corpus.side_by_side))]
    timings = [(case["id"], session.ours(case), session.theirs(case)) for case in chosen]
    if not timings:
        return
    answered = sum(is_ok(ours) for _, ours, _ in timings)
    seconds = _seconds(session, chosen)
    yield "Regular cases that we answer", f"{answered} of {len(timings)}", ""
    yield "Our time on them", f"median {median(seconds):.3g} s, longest {max(seconds):.3g} s", ""
    theirs = [(name, ours, other) for name, ours, other in timings if is_ok(other)]
    factors = [other["seconds"] / ours["seconds"] for _, ours, other in theirs if is_ok(ours)]
    if not factors:
        return
    targets = ("at least 120", "none") if session.rival == "ore_algebra" else ("", "")
    typical = median(other["seconds"] for _, _, other in theirs)
    others = Counter(other["status"] for _, _, other in timings if not is_ok(other))
    figure = "; ".join([f"{len(theirs)}, in a median of {typical:.3g} s", *(f"{k} {s}" for s, k in others.items())])
    yield f"Regular cases that {session.rival} answers", figure, ""
    figure = f"{geometric_mean(factors):.3g} (least {min(factors):.3g}, over {len(factors)} cases)"
    yield f"Times faster than {session.rival}, geometric mean", figure, targets[0]
    slower = [name for name, ours, other in theirs if not is_ok(ours) or ours["seconds"] > other["seconds"]]
    yield "Cases where we are slower, or alone in failing", f"{len(slower)}{listed(slower)}", targets[1]


def precision(session: Session, corpus: Corpus) -> Rows:
    """Twenty terms for the lattice walks, at 1000 and at 10,000 digits."""
    thousand = session.ours(WALKS, patience=10, order=20, prec=3322)
    if session.rival:
        theirs = session.theirs(WALKS, patience=10, order=20, prec=3322)
        target = "at most 1" if session.rival == "ore_algebra" else ""
        yield (
            f"Lattice walks, 20 terms at 1000 digits: our time over {session.rival}'s",
            _ratio(thousand, theirs),
            target,
        )
    more = session.ours(WALKS, patience=10, order=20, prec=33220)
    yield "Lattice walks, 20 terms: 10,000 digits over 1000 digits", _ratio(more, thousand), "at most 30"


def large(session: Session, corpus: Corpus) -> Rows:
    """Time and peak memory on large operators."""
    for case in corpus.large:
        timing = session.ours(case, patience=5)
        memory = f", {timing['megabytes']} MB" if is_ok(timing) else ""
        yield f"Large case {case['id']}", _time(timing) + memory, "60 s, 1 GB"


def growth(session: Session, corpus: Corpus) -> Rows:
    """Factorial, irregular and entire cases against regular ones."""
    regular, others = _seconds(session, corpus.regular), _seconds(session, corpus.irregular)
    if regular and others:
        answered = sum(seconds < float("inf") for seconds in others)
        yield "Factorial, irregular and entire cases that we answer", f"{answered} of {len(others)}", ""
        figure = _ratio(*({"status": "ok", "seconds": median(seconds)} for seconds in (others, regular)))
        yield "Their median time over that of regular cases", figure, "at most 3"


def proofs(session: Session, corpus: Corpus) -> Rows:
    """Proofs against plain expansions of the same sequences."""
    ratios = []
    for case in corpus.claims:
        plain = session.ours({key: value for key, value in case.items() if key != "claim"})
        proof = session.ours(case | {"id": f"{case['id']} (proof)"})
        ratios.append(proof["seconds"] / plain["seconds"] if is_ok(proof, plain) else float("inf"))
    if ratios:
        yield "Claims decided", f"{sum(ratio < float('inf') for ratio in ratios)} of {len(ratios)}", "all"
        yield "Proof time over expansion time, median", f"{median(ratios):.3g} (most {max(ratios):.3g})", "under 10"


def _run_python(*arguments: str) -> Timing:
    began = perf_counter()
    finished = subprocess.run([sys.executable, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL)
    return {"status": "failed" if finished.returncode else "ok", "seconds": perf_counter() - began}


def _medians(runs: Sequence[Sequence[Timing]]) -> list[Timing]:
    """Return the median of each side. The sides take turns, so that a slow spell of the machine hits both."""
    return [sorted(side, key=lambda timing: timing["seconds"])[len(runs) // 2] for side in zip(*runs)]


def start(session: Session, corpus: Corpus) -> Rows:
    """A new process that imports us and expands the Catalan numbers, against one that only imports Sage."""
    sage = "sage.all__sagemath_symbolics" if find_spec("sage.all__sagemath_symbolics") else "sage.all"
    runs = [(_run_python("-c", _SMALL_EXPANSION), _run_python("-c", f"import {sage}")) for _ in range(_COLD_STARTS)]
    yield f"Cold start over importing {sage}", _ratio(*_medians(runs)), "at most 1.5"


def batch(session: Session, corpus: Corpus) -> Rows:
    """``dfasy batch`` on two workers against one, start-up included."""
    if not corpus.expansions:
        return
    with tempfile.TemporaryDirectory() as folder:
        cases = Path(folder, "cases.jsonl")
        cases.write_text("".join(json.dumps(case) + "\n" for case in corpus.expansions))
        command = ["-m", "sage_dfasy", "batch", str(cases), f"--n0={USUAL['n0']}", f"--timeout={session.timeout}"]
        runs = [
            [_run_python(*command, f"--jobs={jobs}", f"--out={folder}/{jobs}-{turn}.jsonl") for jobs in (2, 1)]
            for turn in range(_BATCHES)
        ]
    # A few cases are over before the start-up is.
    target = "at most 0.6" if len(corpus.expansions) >= 200 else ""
    yield f"Batch of {len(corpus.expansions)} cases: two workers over one", _ratio(*_medians(runs)), target


SECTIONS = {
    section.__name__: section
    for section in (survey, research, speed, digits, sharpness, precision, large, growth, proofs, start, batch)
}
