"""The choice of an engine, with and without ore_algebra."""

import subprocess
import sys

import pytest

from sage_dfasy import DFAsyError
from sage_dfasy.continuation.engine import get_engine
from tests.continuation.ore_cases import needs_ore_algebra


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result


def test_without_ore_algebra_only_that_engine_is_refused():
    script = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name == "ore_algebra":
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, Absent())
from sage_dfasy import DFAsyError, PRecursiveSequence
catalan = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
try:
    catalan.asymptotics(engine="ore_algebra")
except DFAsyError as refusal:
    print(refusal)
print(catalan[40] in catalan.asymptotics(method="singularity")(40))
"""
    refusal, works = run(script).stdout.splitlines()
    assert "is not installed" in refusal and "https://github.com/mkauers/ore_algebra" in refusal
    assert works == "True"


def test_a_broken_installation_is_named(tmp_path, monkeypatch):
    (tmp_path / "ore_algebra.py").write_text("raise ValueError('size changed, may indicate binary incompatibility')")
    monkeypatch.syspath_prepend(tmp_path)
    for name in [name for name in sys.modules if name.startswith(("ore_algebra", "sage_dfasy.continuation.ore_"))]:
        monkeypatch.delitem(sys.modules, name)
    with pytest.raises(DFAsyError, match="could not be imported.*binary incompatibility.*mkauers"):
        get_engine("ore_algebra")


@needs_ore_algebra
def test_the_engine_changes_no_later_result():
    script = """
import sys, warnings
from sage_dfasy import PRecursiveSequence
def expand(sequence, engine):
    expansion = sequence.asymptotics(method="singularity", engine=engine, sharpen=False)
    return expansion.to_dict(), str(expansion), [repr(term.base) for term in expansion.terms]
def apery():
    return PRecursiveSequence("(n+1)^3*a(n+1) = (2*n+1)*(17*n^2+17*n+5)*a(n) - n^3*a(n-1)", [1, 5])
before, filters = expand(apery(), "builtin"), list(warnings.filters)
assert "ore_algebra" not in sys.modules
shared = apery()
first = expand(shared, "ore_algebra")
apery().asymptotics(prec=300, engine="ore_algebra")
assert expand(shared, "builtin") == expand(apery(), "builtin") == before
assert expand(apery(), "ore_algebra") == first
assert warnings.filters == filters
"""
    assert not run(script).stderr
