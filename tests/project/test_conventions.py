"""The code and the proofs cite each other, and what a room offers to others has an example."""

import ast
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "sage_dfasy"
NUMBER = r"\d+\.\d+"


def cited(text):
    """Return the numbers in "Lemma 4.2", "Lemmas 4.2, 4.3 and 4.5" and links. A comment may wrap."""
    text = re.sub(r"\s*\n\s*(#\s+)?", " ", re.sub(r"\[([^\[\]]*)\]\(#lemma-\d+-\d+\)", r"\1", text))
    lists = re.findall(rf"Lemmas? ({NUMBER}(?:(?:,|, and| and| or| to) {NUMBER})*)", text)
    return {number for found in lists for number in re.findall(NUMBER, found)}


@cache
def sources():
    return {path.relative_to(PACKAGE): path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))}


@cache
def pages():
    return {path.name: path.read_text(encoding="utf-8") for path in sorted((ROOT / "docs" / "proofs").glob("*.md"))}


@cache
def lemmas():
    """Return each number with the text of its lemma, up to the next heading."""
    pattern = re.compile(rf"^## Lemma ({NUMBER})\b(.*?)(?=^#{{1,2}} |\Z)", re.MULTILINE | re.DOTALL)
    return [found for page in pages().values() for found in pattern.findall(page)]


def test_citations_are_recognised():
    text = "By Lemmas 4.2, 4.3 and\n    # 4.10; Lemmas [3.1](#lemma-3-1) and [3.2](#lemma-3-2); not 5.5 (Lemma 1.1)."
    assert cited(text) == {"4.2", "4.3", "4.10", "3.1", "3.2", "1.1"}


def test_each_cited_lemma_exists():
    known = dict(lemmas())
    texts = {**sources(), **pages()}
    assert [(str(name), number) for name, text in texts.items() for number in sorted(cited(text) - set(known))] == []


def test_lemmas_are_numbered_by_chapter_and_labelled():
    for name, page in pages().items():
        numbers = re.findall(rf"^## Lemma ({NUMBER})", page, re.MULTILINE)
        chapter = re.match(r"# (\d+)\. ", page)
        assert bool(numbers) == bool(chapter), name
        assert numbers == [f"{chapter[1]}.{k + 1}" for k in range(len(numbers))], name
        assert all(f"(lemma-{number.replace('.', '-')})=\n## Lemma {number} " in page for number in numbers), name
        links = re.findall(rf"({NUMBER})\]\(#lemma-(\d+)-(\d+)\)", page)
        assert [shown for shown, *target in links if shown != ".".join(target)] == [], name
    assert len(dict(lemmas())) == len(lemmas()) > 0


def test_each_lemma_has_hypotheses_a_statement_and_a_proof():
    form = re.compile(r"\*\*Hypotheses\.\*\*.*\*\*Statement\.\*\*.*\*\*Proof\.\*\*.*\\square", re.DOTALL)
    assert [number for number, text in lemmas() if not form.search(text)] == []


def test_each_lemma_is_cited_by_the_code_or_by_another_lemma():
    used = set().union(*map(cited, sources().values()), *(cited(text) - {number} for number, text in lemmas()))
    assert [number for number, _ in lemmas() if number not in used] == []


@cache
def modules():
    return {
        tuple(part for part in path.with_suffix("").parts if part != "__init__"): (path.parent.parts, ast.parse(text))
        for path, text in sources().items()
    }


def imports(module):
    """Yield the module that each name of the package is imported from, the name, and its alias."""
    folder, tree = modules()[module]
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (*folder[: len(folder) - node.level + 1], *(node.module.split(".") if node.module else ()))
            yield from ((base, alias.name, alias.asname or alias.name) for alias in node.names)


def definition(module, name):
    """Return the module and the node that define a function or a class, through any module that passes it on."""
    for node in modules()[module][1].body:
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)) and node.name == name:
            return module, node
    return next(
        (definition(base, own) for base, own, alias in imports(module) if alias == name and base != module), None
    )


def offered():
    """Yield the definitions that one room takes from another, by name or as an attribute of a module."""
    for module, (_, tree) in modules().items():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
        for base, name, alias in imports(module):
            wanted = [(base, name)]
            if (*base, name) in modules():
                wanted = [((*base, name), x.attr) for x in attributes if getattr(x.value, "id", None) == alias]
            for found in filter(None, (definition(*pair) for pair in wanted)):
                if found[0][:1] != module[:1]:
                    yield found


def has_example(node):
    return "sage: " in (ast.get_docstring(node) or "")


def test_what_a_room_offers_has_an_example():
    found = {".".join((*module, node.name)): node for module, node in offered() if not node.name.startswith("_")}
    assert "proofs.driver.prove" in found and "output.records.proofs.read" in found
    assert sorted(name for name, node in found.items() if not has_example(node)) == []


def test_each_public_member_of_a_result_has_an_example():
    classes = [x for module, (_, tree) in modules().items() if module[:1] == ("results",) for x in tree.body]
    members = [(x.name, y) for x in classes if isinstance(x, ast.ClassDef) for y in x.body]
    public = [(owner, y) for owner, y in members if isinstance(y, ast.FunctionDef) and not y.name.startswith("_")]
    assert public and [f"{owner}.{node.name}" for owner, node in public if not has_example(node)] == []
