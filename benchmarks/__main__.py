"""Print a table of figures beside their targets. Single timings go to standard error as they are made."""

from __future__ import annotations

import argparse
import os
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from . import cases
from .releases import source_of
from .sections import SECTIONS
from .session import Session


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="sections:\n" + "\n".join(f"  {name:10} {section.__doc__}" for name, section in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help="default: all")
    add(
        "--corpus",
        type=Path,
        metavar="FOLDER",
        help="with survey, research, paper, oeis, hard, large and inequalities.jsonl; default: the catalogue",
    )
    add("--ore-python", metavar="PYTHON", help="a Python that can import ore_algebra, to run side by side")
    add("--ore-cases", type=int, default=10**9, metavar="N", help="time at most N regular cases, evenly spread")
    add("--release", metavar="REVISION", help="a git revision or a folder of this package, to run side by side")
    add("--earlier", type=Path, metavar="FILE", help="a stored run to compare with")
    add("--save", type=Path, metavar="FILE", help="store this run")
    add("--every", type=int, default=1, metavar="K", help="take only one case in K")
    add("--timeout", type=float, default=60, metavar="S", help="for a usual case (default: 60)")
    options = parser.parse_intermixed_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {min(unknown)}; there are {', '.join(SECTIONS)}")
    if options.corpus and not any(options.corpus.glob("*.jsonl")):
        parser.error(f"no .jsonl files in {options.corpus}")
    if min(options.every, options.ore_cases) < 1 or not options.timeout > 0:
        parser.error("--every, --ore-cases and --timeout must be positive")
    if options.earlier and not options.earlier.is_file():
        parser.error(f"no file {options.earlier}")
    if options.save and not options.save.parent.is_dir():
        parser.error(f"no folder {options.save.parent}")
    if options.ore_python:
        options.ore_python = os.path.abspath(
            shutil.which(options.ore_python) or parser.error(f"cannot run {options.ore_python}")
        )
    return options


def main() -> None:
    options = _options()
    corpus = replace(cases.load(options.corpus, options.every), side_by_side=options.ore_cases)
    rows = [("Measure", "Figure", "Target"), ("---", "---", "---")]
    with (
        source_of(options.release) as folder,
        closing(
            Session(options.ore_python, options.earlier, options.timeout, folder and (options.release, folder))
        ) as session,
    ):
        try:
            for name in options.sections or SECTIONS:
                rows += SECTIONS[name](session, corpus)
        finally:  # an interrupted run still shows and stores what it has
            print(f"\n{session.describe()}\n")
            print("\n".join(f"| {' | '.join(row)} |" for row in rows))
            if options.save:
                session.save(options.save)


if __name__ == "__main__":
    main()
