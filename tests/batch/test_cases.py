"""What a file of cases may hold."""

import json
from pathlib import Path

import pytest

from sage_dfasy import Expansion
from sage_dfasy.batch import cases
from tests.batch.files import BATCH, column, powers, results, write_cases


def test_every_kind_of_record(dfasy):
    write_cases(
        powers(2, offset=1),
        {"id": 7, "text": "a(n) = 2*a(n-1)", "terms": [7, 2, 4, 8, 16, 32]},
        {"ode": [[-2], [1, -2]], "terms": [0.1]},
        {"algebraic": "y = 1 + 2*z*y", "terms": [1]},
        {"guess": True, "terms": [3 * 2**n for n in range(20)]},
        "",
        "# a comment",
        powers(2, terms=[]),
        '{"id": "cut',
        "[" * 100_000,
        {"terms": [1, 2]},
    )
    summary = 'dfasy: warning: see the field "warnings" in 1 of the new results\ndfasy: 9 cases: 5 ok, 4 invalid\n'
    assert dfasy(*BATCH, "--jobs", "2") == (0, "", summary)
    assert column("line") == [1, 2, 3, 4, 5, 8, 9, 10, 11]
    assert column("id")[:3] == ["2^n", 7, None]
    values = [Expansion.from_dict(record)(20).real() / 2**20 for record in column("expansion")[:5]]
    assert [float(value) for value in values] == pytest.approx([0.5, 1, 0.1, 1, 3])
    assert "n >= 2" in results()[1]["warnings"][0] and "n >= 1" in results()[1]["read_as"]
    for error, cause in zip(column("error")[5:], ["a(0)", "not JSON", "nested", '"guess": true']):
        assert cause in error


def test_claims(dfasy):
    write_cases(powers(2, claim="a(n) > n"), powers(2, claim="a(n) < 1000", start=3))
    assert dfasy(*BATCH).status == 0
    assert column("status") == ["proved", "disproved"]
    assert results()[1]["proof"]["counterexample"] == 10


def test_a_fault_costs_one_case(dfasy, monkeypatch):
    build = cases.build_sequence
    monkeypatch.setattr(cases, "build_sequence", lambda *given: build(*given) if given[1][0] != [3] else 1 / 0)
    write_cases(powers(2), powers(3), powers(4))
    assert dfasy(*BATCH, "--jobs", "1").status == 0
    assert column("status") == ["ok", "crashed", "ok"]
    assert "ZeroDivisionError" in results()[1]["error"]


def test_a_misspelt_field_is_named(dfasy):
    write_cases(powers(2, Offset=1, ofset=1, name="powers"), powers(3, source="a book"))
    dfasy(*BATCH)
    meant = [f'the field "{key}" is ignored; was "offset" meant?' for key in ("Offset", "ofset")]
    assert column("warnings") == [meant, None]


def test_cases_copied_from_a_page(dfasy):
    write_cases("```json", json.dumps(powers(2)) + ",", powers(3), "```")
    assert dfasy(*BATCH).err == "dfasy: 2 cases: 2 ok\n"


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")])
def test_encodings(dfasy, encoding, end):
    records = [powers(2, id="Apéry\u2028"), powers(3)]
    write_cases(*records, encoding=encoding, end=end)
    dfasy(*BATCH)
    assert column("id") == ["Apéry\u2028", "3^n"]
    write_cases(*records)
    assert dfasy(*BATCH).err == "dfasy: 2 cases (2 done earlier): 2 ok\n"


def test_an_exported_table(dfasy):
    table = [powers(2, offset=1.0, claim=None), powers(2, offset="2", terms=[1.0])]
    Path("cases.jsonl").write_text(json.dumps(table, indent=1))
    dfasy(*BATCH)
    assert [float(record["terms"][0]["coefficient"]["re"]) for record in column("expansion")] == [0.5, 0.25]


@pytest.mark.parametrize("content", ["", "0 1\n1 1\n", '[\n  {"id": 1},\n]\n'])
def test_a_file_without_cases_is_refused(dfasy, content):
    Path("cases.jsonl").write_text(content)
    status, _, err = dfasy(*BATCH)
    assert status == 2 and "one JSON object a line" in err and not Path("results.jsonl").exists()


@pytest.mark.parametrize(
    ("record", "status"),
    [
        ({"definition": "a(n) = Sum_{k=0..n} binomial(n, k)"}, "proved"),
        ({"text": "Table[Sum[Binomial[n, k], {k, 0, n}], {n, 0, 9}]", "gf": "the user's own field"}, "proved"),
        ({"gf": "1/(1 - 2*x)"}, "proved"),
        ({"gf": "2*x/(1 - 2*x)", "offset": 1}, "proved"),
        ({"gf": "2*x/(1 - 2*x)"}, "disproved"),
        ({"egf": "exp(2*x)", "terms": [1, 2, 4]}, "proved"),
        ({"diagonal": "1/((1 - 2*x)*(1 - y))", "terms": [1, 2]}, "proved"),
        ({"diagonal": "1/((1 - 2*x)*(1 - y))", "terms": [1, 3]}, "invalid"),
        ({"egf": [1, 2]}, "invalid"),
    ],
)
def test_definitions(record, status):
    assert cases.solve(json.dumps({**record, "claim": "a(n) >= 2^n"}), {})["status"] == status
