"""Execute the notebooks from top to bottom, with kernels of the Python that runs the tests."""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

NOTEBOOKS = sorted((Path(__file__).resolve().parent.parent / "notebooks").glob("*.ipynb"))
# Sage's kernel needs a whole Sage. A modular one has its names and its preparser.
AS_IN_SAGE = """
from sage.all__sagemath_symbolics import *
from sage.repl.interpreter import SagePreparseTransformer
get_ipython().input_transformers_post.append(SagePreparseTransformer)
"""


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebook(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    module = "ipykernel_launcher"
    if notebook.metadata.kernelspec.name.startswith("sage"):
        if find_spec("sage.all_cmdline"):
            module = "sage.repl.ipython_kernel"
        else:
            notebook.cells.insert(0, nbformat.v4.new_code_cell(AS_IN_SAGE))
    kernel = tmp_path / "kernels" / "tested"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", module, "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "tested", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    nbclient.NotebookClient(notebook, kernel_name="tested", timeout=600).execute()  # raises at the first error

    assert any(cell.get("outputs") for cell in notebook.cells)
