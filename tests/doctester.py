"""Run Sage's own doctester on docstrings, reStructuredText and Markdown.

    python tests/doctester.py [--verbose] [FILE or FOLDER ...]

Without arguments it runs every ``sage:`` example of the project. The ``sage`` blocks of one Markdown page share
their variables. Examples run in a temporary folder, so they may write files. An example tagged
``# optional - ore_algebra``, ``matplotlib`` or ``sage10`` runs only with that package, or from that version on.
"""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from sage.version import version

ROOT = Path(__file__).resolve().parent.parent
EVERYTHING = ("sage_dfasy", "doctests", "README.rst", "docs")


def as_rest(markdown):
    """Keep only the ``sage`` blocks of a page, as literal blocks on the same line numbers."""
    lines, inside = [], False
    for line in markdown.splitlines():
        if line.strip().startswith("```"):
            inside = line.strip() == "```sage"
            lines.append("::" if inside else "..")
        else:
            lines.append("    " + line if inside else "")
    return "\n".join([".. linkall", *lines[1:], ""])


def files_with_examples(paths):
    for path in paths:
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.suffix in (".py", ".rst", ".md", ".sage") and "sage: " in file.read_text(encoding="utf-8"):
                yield file


def doctester_command():
    optional = ["sage"] + [name for name in ("ore_algebra", "matplotlib") if find_spec(name)]
    if int(version.split(".")[0]) >= 10:
        optional.append("sage10")
    options = ["--long", "--force-lib", "--warn-long=60", "--random-seed=0", "--optional=" + ",".join(optional)]
    if find_spec("sage.all__sagemath_symbolics"):
        return [sys.executable, "-m", "sage.doctest", "--environment=sage.all__sagemath_symbolics", *options]
    if find_spec("sage.doctest.__main__"):
        return [sys.executable, "-m", "sage.doctest", *options]
    return ["sage", "-t", *options]  # older Sages have only this, newer ones may lack it


def run(paths, options=()):
    """Return the doctester's exit status."""
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for file in files_with_examples(paths):
            if file.suffix == ".md":
                page = Path(folder, f"{file.parent.name}-{file.name}.rst")
                page.write_text(as_rest(file.read_text(encoding="utf-8")), encoding="utf-8")
                file = page
            files.append(str(file))
        if not files:
            print("no sage: examples there", file=sys.stderr)
            return 1
        command = [*doctester_command(), f"--stats-path={folder}/timings.json", *options, *files]
        search_path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
        # Older Sages go on to run pytest on the same files; --version makes that a no-op.
        environment = os.environ | {"PYTHONPATH": search_path, "PYTEST_ADDOPTS": "--version"}
        return subprocess.run(command, cwd=folder, env=environment).returncode


if __name__ == "__main__":
    flags = [word for word in sys.argv[1:] if word.startswith("-")]
    named = [Path(word).resolve() for word in sys.argv[1:] if word not in flags]
    sys.exit(run(named or [ROOT / name for name in EVERYTHING if (ROOT / name).exists()], flags))
