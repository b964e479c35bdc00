"""Theorems compile in amsart, and no line is overfull."""

import re
import shutil
import subprocess

import pytest

from sage_dfasy import PRecursiveSequence, catalog

pytestmark = pytest.mark.filterwarnings("ignore:order .* is too high")


def complaints(formulas, folder):
    body = "".join(f"\\begin{{equation}}\n{formula}\n\\end{{equation}}\n" for formula in formulas)
    (folder / "page.tex").write_text(f"\\documentclass{{amsart}}\n\\begin{{document}}\n{body}\\end{{document}}\n")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "page.tex"], cwd=folder, capture_output=True, text=True
    )
    return re.findall(r"^(?:!|Overfull \\hbox).*", done.stdout, re.M)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_no_line_is_overfull(tmp_path):
    theorems = [getattr(catalog, name)().theorem() for name in dir(catalog)]
    theorems += [catalog.franel().theorem(digits=200), catalog.delannoy().theorem(14), catalog.catalan().theorem(40)]
    theorems += [PRecursiveSequence(f"G.f.: 1/sqrt(1 - {k}*x - 97*x^2 - x^5)").theorem() for k in (1, 10**9)]
    theorems.append(PRecursiveSequence.guess(catalog.canham()[:90]).theorem(1))
    assert complaints([T._latex_() for T in theorems], tmp_path) == []
    assert complaints(["x" * 200], tmp_path)


def test_text_is_broken_between_terms():
    lines = str(catalog.catalan().theorem(12)).splitlines()
    assert (
        max(map(len, lines)) <= 120 and all(re.match(r"    ([-+] |\|R)", line) for line in lines[1:]) and len(lines) > 3
    )
