"""Compare the coefficients of the two methods on the regular cases of a corpus."""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path

from sage_dfasy import Expansion
from sage_dfasy.arithmetic.balls import Ball, complex_balls
from sage_dfasy.series.growth import Growth

from . import cases
from .comparing import sequence_of, within


def _coefficient(expansion: Expansion, growth: Growth, prec: int) -> Ball | None:
    """Return the coefficient of a growth: zero if it is absent, and ``None`` if the error term hides it."""
    found = [term.coefficient for term in expansion.terms if term._growth == growth]
    is_hidden = expansion.error is not None and growth.compare(expansion.error._growth) <= 0
    return None if is_hidden and not found else complex_balls(2 * prec)(found[0] if found else 0)


def compare(case: cases.Case, prec: int) -> str:
    """Return the verdict on one case."""
    sequence = sequence_of(case)
    both = [sequence.asymptotics(3, n0=50, prec=prec, sharpen=False, method=m) for m in ("singularity", "recurrence")]
    pairs = [[_coefficient(e, term._growth, prec) for e in both] for expansion in both for term in expansion.terms]
    pairs = [pair for pair in pairs if None not in pair]
    if not all(first.overlaps(second) for first, second in pairs):
        return "DISAGREE"
    if all(expansion.error is None for expansion in both):
        return "overlap (an exact sum)"
    is_narrow = any(min(first.accuracy(), second.accuracy()) >= prec for first, second in pairs)
    return "overlap" if is_narrow else "no decided coefficient in common"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.methods", description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="a folder; default: the catalogue")
    parser.add_argument("--prec", type=int, default=200, help="bits (default: 200)")
    parser.add_argument("--timeout", type=float, default=60, metavar="S", help="for one case (default: 60)")
    options = parser.parse_args()
    compare(cases.MOTZKIN, options.prec)  # the forks inherit what this imports
    verdicts: Counter[str] = Counter()
    for case in cases.load(options.corpus, 1).regular:
        verdict = within(options.timeout, compare, case, options.prec)
        verdicts[verdict] += 1
        print(f"{case['id']}: {verdict}", flush=True)
    print(
        f"\n{verdicts.total()} cases: " + ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    )
    return int(not verdicts or any(verdict.startswith(("DISAGREE", "CRASHED")) for verdict in verdicts))


if __name__ == "__main__":
    raise SystemExit(main())
