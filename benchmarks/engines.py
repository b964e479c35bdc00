"""Compare the two engines at the dominant singular points of the regular cases of a corpus. Needs ore_algebra."""

from __future__ import annotations

import argparse
import math
from collections import Counter
from pathlib import Path
from time import perf_counter
from typing import Any

from sage_dfasy import DFAsyError
from sage_dfasy.arithmetic.balls import Matrix, largest, log2, magnitude, radius
from sage_dfasy.continuation import paths
from sage_dfasy.continuation.engine import get_engine
from sage_dfasy.singularity.method import SingularityMethod

from . import cases
from .comparing import sequence_of, within

ENGINES = ("builtin", "ore_algebra")


def correct_bits(matrix: Matrix) -> float:
    """Return the accuracy of the widest entry, relative to the largest."""
    width = largest(map(radius, matrix.list()))
    return math.inf if width.is_zero() else log2(largest(map(magnitude, matrix.list()))) - log2(width)


def overlap(first: Matrix, second: Matrix) -> bool:
    return first.dimensions() == second.dimensions() and all(
        a.overlaps(a.parent()(b)) for a, b in zip(first.list(), second.list())
    )


def compare(case: cases.Case, prec: int) -> list[dict[str, Any]]:
    """Return one record for each dominant point: the connection matrix and the initial values, by both engines."""
    sequence = sequence_of(case)
    exact, engines = sequence._exact, {name: get_engine(name) for name in ENGINES}
    inside = SingularityMethod(exact, sequence._analysis.annihilators.ode, engines["builtin"]).contour(1, prec).inside
    records = []
    for singular in inside:
        if singular.log_modulus > inside[0].log_modulus + 1e-9:
            break
        path = paths.plan(singular, [other for other in inside if other.branches])
        results, seconds = {}, {}
        for name, engine in engines.items():
            began = perf_counter()
            results[name] = (
                engine.connection(singular, path, prec),
                engine.initial_values(exact, singular, path[0], prec),
            )
            seconds[name] = perf_counter() - began
        bits = {name: min(map(correct_bits, pair)) for name, pair in results.items()}
        records.append({"overlap": all(map(overlap, *results.values())), "bits": bits, "seconds": seconds})
    return records


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engines", description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="a folder; default: a few well-known sequences")
    parser.add_argument("--id", nargs="+", help="only these cases")
    parser.add_argument("--prec", type=int, default=100, help="bits asked of each engine (default: 100)")
    parser.add_argument("--timeout", type=float, default=60, metavar="S", help="for one case (default: 60)")
    options = parser.parse_args()
    if options.prec < 2 or not options.timeout > 0:
        parser.error("--prec must be at least 2, and --timeout positive")
    corpus = cases.load(options.corpus, 1)
    chosen = [case for case in corpus.regular + corpus.large if not options.id or case["id"] in options.id]
    if not chosen:
        parser.error("no regular case was found")
    try:
        get_engine("ore_algebra")
    except DFAsyError as refusal:
        parser.error(str(refusal))
    compare(cases.MOTZKIN, options.prec)  # the forks inherit what this imports
    records: list[dict[str, Any]] = []
    failures: Counter[str] = Counter()
    for case in chosen:
        found = within(options.timeout, compare, case, options.prec)
        if isinstance(found, str):
            failures[found] += 1
            print(f"{case['id']}: {found}", flush=True)
            continue
        records += [record | {"id": case["id"]} for record in found]
        verdict = "overlap" if all(record["overlap"] for record in found) else "DISAGREE"
        figures = (
            f"{name} {min(r['bits'][name] for r in found):.0f} bits {sum(r['seconds'][name] for r in found):.2f} s"
            for name in ENGINES
        )
        print(f"{case['id']}: {len(found)} points, {verdict}, {', '.join(figures)}", flush=True)
    agreeing = sum(record["overlap"] for record in records)
    print(f"\n{len(chosen) - failures.total()} of {len(chosen)} cases compared")
    print(f"{agreeing} of {len(records)} points overlap")
    for name in ENGINES if records else ():
        worst = min(records, key=lambda record: record["bits"][name])
        seconds = sum(record["seconds"][name] for record in records)
        print(f"{name}: at worst {worst['bits'][name]:.0f} bits of {options.prec} ({worst['id']}), {seconds:.1f} s")
    for reason, count in failures.most_common():
        print(f"{count} not compared, {reason}")
    return int(agreeing < len(records) or not records or any(reason.startswith("CRASHED") for reason in failures))


if __name__ == "__main__":
    raise SystemExit(main())
