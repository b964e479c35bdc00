"""Check the stored outputs of the notebooks, and execute them with kernels of the Python that runs the tests."""

import json
import re
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

NOTEBOOKS = sorted((Path(__file__).resolve().parent.parent.parent / "notebooks").glob("*.ipynb"))
# Sage's kernel needs a whole Sage. A modular one has its names and its preparser.
AS_IN_SAGE = """
from sage.all__sagemath_symbolics import *
from sage.repl.interpreter import SagePreparseTransformer
get_ipython().input_transformers_post.append(SagePreparseTransformer)
"""


def execute(notebook, tmp_path, monkeypatch, **settings):
    """Run the cells as Sage's kernel would, and raise at the first error."""
    module = "sage.repl.ipython_kernel"
    if not find_spec("sage.all_cmdline"):
        module = "ipykernel_launcher"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(AS_IN_SAGE))
    kernel = tmp_path / "kernels" / "tested"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", module, "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "tested", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    nbclient.NotebookClient(notebook, kernel_name="tested", timeout=600, **settings).execute()


each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)


@each_notebook
def test_it_is_stored_as_one_clean_run_left_it(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs and not any(output.output_type == "error" or output.get("name") == "stderr" for output in outputs)
    texts = [output.get("text") or output.data.get("text/plain", "") for output in outputs]
    assert not re.search(r"(?<![\w)\]])/\w+/\w+/", "\n".join([*texts, json.dumps(notebook.metadata)])), "a local path"
    assert path.stat().st_size < 400_000


@each_notebook
def test_it_runs(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    execute(notebook, tmp_path, monkeypatch)
    assert any(cell.get("outputs") for cell in notebook.cells)


def test_progress_leaves_nothing_and_a_refusal_is_short(tmp_path, monkeypatch):
    sources = [
        "from sage_dfasy import PRecursiveSequence, progress; progress._DELAY = 0",
        "print('before'); E = PRecursiveSequence('a(n) = a(n-1) + (n-1)*a(n-2)', [1, 1]).asymptotics()",
        "E(1)",
        "unfinished = progress.showing(); unfinished.__enter__(); progress.report('terms', 1, 2)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    execute(notebook, tmp_path, monkeypatch, allow_errors=True)
    (printed, erased), (refusal,), (shown,) = (cell.outputs for cell in notebook.cells[-3:])
    assert printed.text == "before\n" and erased.data == {"text/plain": ""}
    assert refusal.ename == "InputError" and "sage_dfasy" not in "".join(refusal.traceback)
    assert shown.data["text/plain"].startswith("terms [##########----------] 1/2")
