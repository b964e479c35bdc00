"""What IPython, and so Sage's prompt and Jupyter, show of the package."""

import inspect
import pickle
import re
import subprocess
import sys

import pytest
from sage.misc import sageinspect

import sage_dfasy
from sage_dfasy import DFAsyError, PRecursiveSequence

SESSION = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
for cell in {cells!r}:
    shell.run_cell(cell, store_history=True)
    print("<end of cell>")
"""
CELLS = {
    "start": "from sage_dfasy import PRecursiveSequence as P; f = P('a(n+1) = 2*a(n)', [1])",
    "refusal": "def mine():\n    return P('a(n) = a(n-1) + a(n-2) for n >= 2', [0, 1, 5])\nmine()",
    "frames kept": "import traceback; traceback.print_last(file=__import__('sys').stdout)",
    "syntax": "P('a(n) = 2*a(n-1) +* 3', [1])",
    "private class": "f[-1]",
    "fault": "f._reading = None; f[3]",
}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(tmp_path_factory.mktemp("ipython")))
        command = [sys.executable, "-c", SESSION.format(cells=list(CELLS.values()))]
        out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return dict(zip(CELLS, re.sub(r"\x1b\[[\d;]*m", "", out).split("<end of cell>")))


def test_a_refusal_shows_the_users_lines_and_its_message(printed):
    shown = printed["refusal"]
    assert shown.strip().endswith("InputError: a(2) is 5, but the recurrence at n = 2 implies 1")
    assert "return P(" in shown and "sage_dfasy" not in shown
    assert "p_recursive.py" in printed["frames kept"]


def test_a_refusal_hides_its_cause_and_keeps_its_pointer(printed):
    *_, text, pointer = printed["syntax"].strip().splitlines()
    assert text[pointer.index("^") :] == "* 3"
    assert printed["syntax"].count("Traceback") == 1 and "lark" not in printed["syntax"]


def test_a_refusal_is_shown_under_a_public_name(printed):
    assert "InputError: there is no term at index -1" in printed["private class"]


def test_a_fault_keeps_its_frames(printed):
    assert "AttributeError" in printed["fault"] and "terms.py" in printed["fault"]


def test_a_refusal_can_be_rendered_without_a_shell_and_pickled():
    with pytest.raises(DFAsyError) as caught:
        PRecursiveSequence("a(n+1) = a(n)", [1, 2])
    assert str(caught.value) in "".join(caught.value._render_traceback_())
    assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args


def public_functions():
    f = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
    expansion = f.asymptotics(1)
    holders = [f, expansion, expansion.terms[0], expansion.terms[0].closed_form(), expansion.error, f.prove()]
    members = [getattr(sage_dfasy, name) for name in sage_dfasy.__all__]
    members += [getattr(holder, name) for holder in holders for name in dir(holder) if not name.startswith("_")]
    return [member for member in members if inspect.isfunction(member) or inspect.ismethod(member)]


@pytest.mark.skipif(not hasattr(sageinspect, "sage_signature"), reason="this Sage leaves signatures to IPython")
def test_question_marks_show_the_true_signature_and_source():
    def described(signature):
        return [(p.name, p.kind, p.default) for p in signature.parameters.values()]

    functions = public_functions()
    assert {"asymptotics", "guess", "monomial_expansion", "growth"} <= {function.__name__ for function in functions}
    for function in functions:
        true = inspect.signature(getattr(function, "__func__", function))
        assert described(sageinspect.sage_signature(function)) == described(true), function
        assert f"def {function.__name__}(" in sageinspect.sage_getsource(function)
