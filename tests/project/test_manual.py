"""What ``make docs`` cannot see: pages that leave something out, and links from outside the manual."""

import re
from pathlib import Path

import pytest

import sage_dfasy
from sage_dfasy import results

ROOT = Path(__file__).resolve().parent.parent.parent


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_tutorial_includes_every_chapter():
    chapters = [f"doctests/{path.name}" for path in sorted(ROOT.glob("doctests/*.rst"))]
    assert re.findall(r"include:: \.\./(.*)", read("docs/tutorial.rst")) == chapters


def test_the_reference_has_every_public_name():
    pages = read("docs/reference.rst") + read("docs/catalog.rst")
    documented = set(re.findall(r"^\.\. auto\w+:: [\w.]*\.(\w+)", pages, re.M))
    assert documented == {*sage_dfasy.__all__, *results.__all__}


def test_the_architecture_lists_the_layers_in_order():
    layers = re.findall(r'"(.*)"', re.search(r"^layers = \[(.*?)\]", read("pyproject.toml"), re.M | re.S)[1])
    table = read("docs/architecture.md").partition("| Room | Job |")[2].partition("\n\n")[0]
    rows = [set(re.findall(r"\w+", cell)) for cell in re.findall(r"^\| (`.*?) \|", table, re.M)]
    assert rows == [set(layer.split(" | ")) for layer in layers if layer != "__main__"]


def test_the_links_of_the_readme_and_the_notebooks_lead_somewhere():
    links = re.findall(r"<([^>:]+)>`_", read("README.rst"))
    for notebook in ROOT.glob("notebooks/*.ipynb"):
        links += [f"notebooks/{link}" for link in re.findall(r"\]\(([\w./-]+\.(?:md|ipynb)[\w#-]*)\)", read(notebook))]
    assert "docs/install.md" in links and "notebooks/../docs/install.md" in links
    for link in links:
        page, _, section = link.partition("#")
        assert (ROOT / page).exists(), link
        assert not section or f"# {section.replace('-', ' ')}\n" in read(page).lower(), link


def test_the_files_that_pages_and_comments_name_exist():
    texts = [read(path) for pattern in ("docs/**/*.md", "sage_dfasy/**/*.py") for path in ROOT.glob(pattern)]
    names = {name for text in texts for name in re.findall(r"[`( ]((?:\w+/)+[\w-]+\.(?:py|md|rst))\b", text)}
    assert "docs/formats.md" in names
    folders = (ROOT, ROOT / "sage_dfasy", ROOT / "docs")
    assert not {name for name in names if not any((folder / name).exists() for folder in folders)}


def test_the_citation_is_of_this_release():
    citation = pytest.importorskip("yaml").safe_load(read("CITATION.cff"))
    assert citation["version"] == sage_dfasy.__version__
    assert f'license = "{citation["license"]}"' in read("pyproject.toml")
    assert citation["references"][0]["title"] in " ".join(read("README.rst").split())
