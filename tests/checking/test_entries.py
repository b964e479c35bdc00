"""Definitions as lines to check, and whole entries. The entries are made up."""

import json
import subprocess
import sys

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog, check_entry

TERMS = "1,1,2,5,14,42,132,429,1430,4862,16796,58786,208012,742900,2674440,9694845"
SERIES, RECURRENCE = "G.f.: (1 - sqrt(1 - 4*x))/(2*x).", "(n+1)*a(n) = (4*n-2)*a(n-1)."


def entry(*formulas, name="Some numbers.", offset=0, number="A999001"):
    fields = [("I", ""), ("S", TERMS[:31]), ("T", TERMS[31:]), ("N", name), *(("F", line) for line in formulas)]
    fields += [("o", "(Python) raise SystemExit"), ("O", f"{offset},3")]
    return "".join(f"%{key} {number} {text}\n" for key, text in fields)


@pytest.mark.parametrize(
    ("line", "status", "reason"),
    [
        (SERIES, "proved", "same sequence"),
        ("Empirical: " + RECURRENCE, "proved", "same sequence"),
        ("a(n) = Sum_{k=0..n} (binomial(n, k)/(n + 1))*binomial(n, k).", "proved", "same sequence"),
        ("a(n) = binomial(2*n, n - 1)/n.", "proved", "same sequence"),
        ("a(n+1) = Sum_{k=0..n} a(k)*a(n-k).", "proved", ""),
        ("a(n) < 4^n.", "proved", "n >= 1"),
        ("G.f.: (1 - sqrt(1 - 4*x))/2.", "refuted", "shifted"),
        ("G.f.: 1 + (1 - sqrt(1 - 4*x))/(2*x).", "refuted", "n = 0"),
        ("G.f. is the series reversion of x - x^2.", "refuted", "shifted"),
        ("(n+2)*a(n) = (4*n+2)*a(n-1).", "refuted", "shifted"),
        ("(n+1)*a(n) = (4*n-2)*a(n-1), with a(0) = 2.", "refuted", "a(0) is 2"),
        ("a(n) = binomial(2*n, n)/(n + 1) + binomial(n, 50).", "refuted", "n = 50"),
        ("a(n) = binomial(2*n, n)/(n + 1) = binomial(2*n, n)/(n + 2).", "refuted", "one side"),
        ("G.f.: (1 - sqrt(1 - 4*x^2))/(2*x^2).", "undecided", "zeros between"),
        ("(n+2)*a(n) = (4*n+2)*a(n-1), for offset -1.", "proved", "offset -1"),
    ],
)
def test_definitions(line, status, reason):
    verdict = catalog.catalan().check(line)
    assert verdict.status == status and reason in verdict.reason
    assert verdict.correction is None or catalog.catalan().check(verdict.correction).status == "proved"


@pytest.mark.parametrize(
    ("text", "origin", "is_conditional"),
    [
        (entry(SERIES, name="a(n) = binomial(2*n, n)/(n + 1)."), "its name", False),
        (entry(RECURRENCE, "G.f.: 1/(1 - x).", SERIES), SERIES, False),
        (entry("Conjectures from _A. Author_, Jan 01 2020: (Start)", SERIES + " (End)", RECURRENCE), RECURRENCE, False),
        (entry("(n+1)*a(n) =", "(4*n-2)*a(n-1)."), RECURRENCE, False),
        (entry("Empirical: " + RECURRENCE), RECURRENCE, True),
        (entry("G.f.: (1 - sqrt(1 - 4*x))/2."), "for the offset 1", True),
        (entry(), "a guess", True),
    ],
    ids=range(7),
)
def test_the_choice_of_a_definition(text, origin, is_conditional):
    f = PRecursiveSequence.from_oeis(text)
    assert origin in f.origin and bool(f.assumptions) == is_conditional and "from A999001" in repr(f)
    assert f[:40] == catalog.catalan()[:40]


def test_each_form_of_an_entry(tmp_path):
    class Online:
        def raw_entry(self):
            return entry(SERIES)

    record = {"number": 999001, "data": TERMS, "offset": "0,3", "name": "Some numbers.", "formula": [SERIES]}
    (path := tmp_path / "A999001.seq").write_bytes(entry(SERIES).replace("\n", "\r\n").encode("utf-16"))
    sources = [path, Online(), record, json.dumps([record]), json.dumps({"results": [record]})]
    assert {PRecursiveSequence.from_oeis(source).origin for source in sources} == {f'A999001, by its line "{SERIES}"'}
    assert PRecursiveSequence.from_oeis(entry("a(n) = binomial(2*n-2, n-1)/n.", offset=1))[5] == 14


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("A000108", "never uses the network"),
        (entry() + entry(number="A999002"), "several entries"),
        (entry().replace("132", "1x2"), "damaged"),
        (entry().rpartition("%O")[0], "offset"),
        ('{"number": 1', "damaged JSON"),
        (108, "must be text"),
    ],
    ids=range(6),
)
def test_what_is_no_entry_is_refused(source, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence.from_oeis(source)


def test_a_report():
    lines = ["G.f. A(x) satisfies the following.", "(1) A(x) = 1 + x*A(x)^2.", "(2) A(x) = 1 + x*A(x)^3."]
    report = check_entry(entry(*lines, "Conjecture: " + RECURRENCE, "<script>$x$</script>"))
    assert [line["status"] for line in report.lines] == ["skipped", "proved", "refuted", "proved", "skipped"]
    assert report.to_dict()["suggestion"] == "a(n) ~ 4^n/(sqrt(Pi)*n^(3/2))."
    assert "<script>" not in report._repr_html_() and "&lt;script&gt;" in report._repr_html_()


def test_a_conjecture_does_not_prove_itself():
    first, second = check_entry(entry("Empirical: " + RECURRENCE, "a(n) ~ 4^n/sqrt(Pi*n^3).")).lines
    assert (first["status"], second["status"]) == ("undecided", "proved") and "assumes" in second["reason"]


def test_a_folder_is_checked_and_resumed(tmp_path):
    (folder := tmp_path / "entries").mkdir()
    (folder / "A999001.seq").write_text(entry(SERIES, "a(n) ~ 4^n/n."))
    (folder / "A999002.seq").write_text(entry(RECURRENCE, number="A999002"))
    (folder / "A999003.seq").write_bytes(b"\xff\xfe\x00\xd8")
    command = [sys.executable, "-m", "sage_dfasy", "check", folder, "--json", "--out", tmp_path / "results.jsonl"]
    runs = [subprocess.run(command, capture_output=True, text=True) for _ in range(2)]
    for run in runs:
        found = sorted((line["id"], line["status"]) for line in map(json.loads, run.stdout.splitlines()))
        assert found == [("A999001", "proved"), ("A999001", "refuted"), ("A999002", "proved")]
        assert run.returncode == 1 and "A999003.seq" in run.stderr
    assert "3 done earlier" in runs[1].stderr
