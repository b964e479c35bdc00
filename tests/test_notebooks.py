"""Execute the notebooks from top to bottom, with kernels of the Python that runs the tests."""

import json
import sys
from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

NOTEBOOKS = sorted((Path(__file__).resolve().parent.parent / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebook(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    preparsed = notebook.metadata.kernelspec.name.startswith("sage")
    module = "sage.repl.ipython_kernel" if preparsed else "ipykernel_launcher"
    kernel = tmp_path / "kernels" / "tested"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", module, "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "tested", "language": "python"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    nbclient.NotebookClient(notebook, kernel_name="tested", timeout=600).execute()  # raises at the first error

    assert any(cell.get("outputs") for cell in notebook.cells)
