"""
Run the ``$`` examples of the README and the docs, each page in a folder of its own.

The output shown is standard output, then standard error; ``...`` matches anything. ``$ cat FILE`` creates FILE
with the text shown if it does not exist yet. Commands that install or test the project are not run.
"""

import doctest
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent.parent
SET_UP = ("make", "pip", "sage", "git", "cd")
MARKDOWN_BLOCK = re.compile(r"^ *```console\n(.*?)^ *```", re.M | re.S)
REST_BLOCK = re.compile(r"(?:::|:: console)\n\n(( +)\$ .*\n(?:\2.*\n|\n)*)")


def examples(page):
    """Return each command of a page with the output shown for it."""
    pattern = MARKDOWN_BLOCK if page.suffix == ".md" else REST_BLOCK
    found = []
    for block in pattern.finditer(page.read_text(encoding="utf-8")):
        for example in re.split(r"^\$ ", textwrap.dedent(block[1]), flags=re.M)[1:]:
            command, _, shown = example.replace("\\\n", " ").partition("\n")
            if command.split()[0] not in SET_UP:
                found.append((command, shown))
    return found


def run_in_shell(command, last_status):
    script = f'dfasy() {{ {shlex.quote(sys.executable)} -m sage_dfasy "$@"; }}; (exit {last_status}); {command}'
    finished = subprocess.run(["sh", "-c", script], capture_output=True, text=True)
    return finished.returncode, finished.stdout, finished.stderr


PAGES = [page for page in [*ROOT.glob("README.rst"), *sorted(ROOT.glob("docs/**/*.md"))] if examples(page)]


def test_the_manual_of_the_command_is_among_them():
    assert ROOT / "docs" / "command-line.md" in PAGES


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, dfasy):
    status = 0
    for command, shown in examples(page):
        program, *words = shlex.split(command, comments=True)
        if program == "cat" and len(words) == 1 and not Path(words[0]).exists():
            Path(words[0]).write_text(shown, encoding="utf-8")
            continue
        if "--plot" in words:
            pytest.importorskip("matplotlib")
        simple = program == "dfasy" and not {"|", ">", "<", ";", "&&"} & set(words)
        status, out, err = dfasy(*words) if simple else run_in_shell(command, status)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, out + err, flags), f"$ {command}\n{out}{err}"
        assert status in (0, 1) or "dfasy" in shown or "undecided" in shown.lower(), f"$ {command}\n{err}"
