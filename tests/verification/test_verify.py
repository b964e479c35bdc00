"""Honest records are confirmed, and false ones are not."""

import json
import pickle
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, Expansion, Proof, monomial_expansion
from sage_dfasy import PRecursiveSequence as P
from sage_dfasy.analysis.assumptions import ANALYTIC_AT
from sage_dfasy.cli.verify import run
from sage_dfasy.errors import InputError
from sage_dfasy.sequence import _read_points
from sage_dfasy.verification import expansions, premises
from tests.handmade import error, restated, walks
from tests.output.records.test_expansions import DECIMALS, JUNK, changed, paths

HERE = Path(__file__).parent.parent
CATALAN = P("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
GUESSED = P.guess(CATALAN[:30])
WALKS = P("(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2])
INVOLUTIONS = P("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1])
HIDING = "2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+1)*(n+4)*a(n)"

CASES = {
    "catalan": (CATALAN, {}),
    "guessed": (GUESSED, {"order": 1}),
    "raw": (WALKS, {"sharpen": False, "method": "singularity"}),
    "coarse": (WALKS, {"order": 0, "prec": 2, "n0": 0}),
    "late": (CATALAN, {"n0": 10**18, "prec": 200}),
    "involutions": (INVOLUTIONS, {"order": 1}),
    "fibonacci": (P("a(n+2) = a(n+1) + a(n)", [0, 1], offset=-3), {"n0": -3}),
    "factorial": (P("a(n+1) = (n+1)*a(n)", [1]), {}),
    "derangements": (P("a(n) = n*a(n-1) + (-1)^n", [1]), {}),
    "pole": (P.from_algebraic("((1 - 5*z)*y - 1)^2 = (1 - 5*z)^2*(1 - 4*z)", [2]), {"order": 1}),
    "surd": (P("(n+1)*a(n+1) = sqrt(2)*(2*n+1)*a(n)", [1]), {}),
    "complex": (P("(n+1)*a(n+1) = (1+I)*(n+I)*a(n)", ["1/3"]), {"order": 2}),
    "inhomogeneous": (P.from_ode("f'(z) - f(z) = 1/(1-z), f(0) = 0"), {"order": 2}),
    "algebraic": (P.from_algebraic("y = 1 + z*y^3", [1]), {"order": 2}),
    "asserted": (P(HIDING, [1, "1/4"]), {"order": 2, "known_analytic": [1, 0, "sqrt(3)", "1 + I"]}),
}


def stored(result):
    return json.loads(json.dumps(result.to_dict()))


def older(record):
    return {key: value for key, value in record.items() if key not in ("sequence", "options")}


@cache
def record_of(name):
    sequence, options = CASES[name]
    return stored(sequence.asymptotics(**options))


def confirms(record, *arguments, **options):
    return (Proof if "claim" in record else Expansion).from_dict(record).verify(*arguments, **options)


@pytest.mark.parametrize("name", CASES)
def test_honest_expansions_are_confirmed(name):
    (sequence, options), record = CASES[name], record_of(name)
    E, read = sequence.asymptotics(**options), Expansion.from_dict(record)
    assert E.verify() is True and read.verify() is True and read.to_dict() == record
    assert pickle.loads(pickle.dumps(read)).to_dict() == record
    assert confirms(older(record), sequence)


@pytest.mark.parametrize("name", [name for name in CASES if name != "late"])
def test_a_record_is_confirmed_without_repeating_its_computation(name, monkeypatch):
    monkeypatch.setattr(expansions, "_repeats", lambda *_: False)
    assert confirms(record_of(name))


@pytest.mark.parametrize("alpha, log", [("1/2", 0), (1, 1), (0, 1), (-2, 3), ("I", 1)])
def test_monomials(alpha, log):
    record = stored(monomial_expansion(alpha, log))
    assert confirms(record)
    assert not confirms(changed(record, ["sequence", "terms", log], ["7", "0"] if alpha == "I" else "7"))


def test_stirlings_form():
    S = INVOLUTIONS.asymptotics(order=1).stirling()
    assert S.verify()
    assert not restated(S, error=replace(S._data.error, constant=S.error.constant / 2)).verify()


def test_results_of_format_1_need_their_sequence():
    records = json.loads((HERE / "data" / "format-1.json").read_text())
    assert confirms(records["walks"], WALKS) and not confirms(records["walks"], CATALAN)
    with pytest.raises(InputError, match=r"verify\(f\)"):
        confirms(records["walks"])
    with pytest.raises(InputError, match="PRecursiveSequence"):
        confirms(records["walks"], "a(n) = 1")


def test_the_threshold_between_true_and_false_is_sharp():
    """The error of the Catalan numbers at order 1 increases to 9/(8*sqrt(pi)) = 0.63471328..."""
    record = stored(CATALAN.asymptotics(order=1))
    assert confirms(changed(record, ["error", "constant"], "0.634714"))
    assert not confirms(changed(record, ["error", "constant"], "0.634713"))


def test_an_error_at_one_early_index_is_found():
    E, terms = CATALAN.asymptotics(order=1), CATALAN[:40]
    terms[30] *= 2
    record = changed(stored(E), ["sequence", "terms"], [str(term) for term in terms])
    worst = abs((terms[30] - E._data.sum(30, 200)) / E.error.growth(30, 200)).mid()
    for factor, expected in ((1 + QQ(1) / 10**12, True), (1 - QQ(1) / 10**12, False)):
        assert confirms(changed(record, ["error", "constant"], str(worst * factor))) == expected


def number(value):
    value = Fraction(value)
    return {"re": str(float(value)), "im": "0", "rad": "0", "minpoly": [-value.numerator, value.denominator]}


@pytest.mark.parametrize(
    "name, path, value",
    [
        ("catalan", ["error", "constant"], "0"),
        ("catalan", ["error"], None),
        ("catalan", ["error", "power"], number(-5)),
        ("catalan", ["error", "base"], number(3.5)),
        ("catalan", ["terms", 0, "coefficient", "re"], "0.5641895835477563"),
        ("catalan", ["terms", 0, "coefficient", "rad"], "0"),
        ("catalan", ["terms", 0, "coefficient", "rad"], "1e-999999999"),
        ("catalan", ["terms", 0, "log"], 1),
        ("catalan", ["terms", 1, "power"], number(-(10**9))),
        ("catalan", ["terms", 2], KeyError),
        ("catalan", ["sequence", "terms", 0], "2"),
        ("catalan", ["sequence", "offset"], 11),
        ("catalan", ["sequence", "recurrence", 0, 0], "-3"),
        ("catalan", ["sequence", "ode"], [["-4"], ["1", "-4"]]),
        ("derangements", ["sequence", "terms", 1], "1"),
        ("involutions", ["terms", 0, "stretch"], []),
        ("involutions", ["terms", 0, "factorial"], "1"),
        ("fibonacci", ["terms", 1], KeyError),
        ("fibonacci", ["valid_from"], -4),
        ("factorial", ["terms", 0, "coefficient"], number(2)),
        ("complex", ["real"], True),
        ("surd", ["sequence", "field", "re"], "-1.4142135623730950488"),
        ("algebraic", ["sequence", "equation", 0], ["-2"]),
        ("guessed", ["assumptions"], []),
        ("guessed", ["assumptions", 0], "the moon is round"),
        ("asserted", ["assumptions", 0], KeyError),
        ("asserted", ["assumptions", 1], "the generating function is analytic at z = 1.7?"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_false_expansions_are_not_confirmed(name, path, value):
    assert confirms(changed(record_of(name), path, value)) is False


@pytest.mark.parametrize(
    "path, value",
    [
        (["error", "constant"], "1e6"),
        (["error", "power"], number(-4)),
        (["valid_from"], 1000),
        (["terms", 0, "coefficient"], {"re": "0.56", "im": "0", "rad": "0.01"}),
        (["assumptions"], ["the moon is round"]),
        (["options"], {"order": 0, "method": "monomial"}),
    ],
)
def test_weaker_expansions_are_confirmed(path, value):
    assert confirms(changed(record_of("catalan"), path, value))


def test_a_term_counts_once():
    record = record_of("catalan")
    assert not confirms({**record, "terms": [record["terms"][0], *record["terms"]]})


def test_an_equation_cannot_smuggle_in_another_sequence():
    record, other = record_of("algebraic"), stored(P.from_algebraic("y = 2 + z*y^3", [2]).asymptotics(2))
    for key in ("ode", "equation"):
        assert not confirms(changed(record, ["sequence", key], other["sequence"][key]))


def test_a_point_that_the_record_does_not_list_is_not_assumed():
    """With a(1) a little off, the function is singular at 1, by less than the assertion is checked to."""
    sequence = P(HIDING, [1, QQ(1) / 4 + QQ(1) / 10**70])
    record = stored(sequence.asymptotics(1, known_analytic=[1]))
    assert confirms(record)
    assert not confirms(changed({**record, "assumptions": []}, ["sequence", "known_analytic"], []))
    assert not confirms({**older(record), "assumptions": []}, sequence)


@pytest.mark.parametrize(
    "point, printed, expected",
    [
        ("1 + sqrt(2)/10^200", "1", False),
        ("I + sqrt(2)/10^200", "I", False),
        ("1/2 - 3*I", "1/2 - 3*I", True),
        ("1/2 - 3*I", "1/2 + 3*I", False),
        ("-I", "-1*I", True),
        ("sqrt(2)", "1.41421356237310?", True),
    ],
)
def test_a_sentence_names_one_point(point, printed, expected):
    (point,) = _read_points([point])
    assert premises._is_named(point, ANALYTIC_AT + printed) is expected


def test_a_bound_that_is_negative_is_false():
    record = record_of("fibonacci")
    error = {"constant": "1", "base": number(1), "log": 0, "factorial": "0", "stretch": []}
    assert record["valid_from"] == -3 and confirms(record | {"error": error | {"power": number(2)}})
    assert not confirms(record | {"error": error | {"power": number(1)}})


def test_the_given_sequence_overrides_the_stored_one():
    assert not confirms(record_of("catalan"), WALKS) and not confirms(record_of("catalan"), GUESSED)
    assert confirms(record_of("guessed"), CATALAN)


def test_a_pickle_without_provenance_has_its_terms():
    assert walks().verify() and not restated(walks(), error=error(6, 4, -4)).verify()


PROOFS = {
    "proved": (CATALAN, "strictly log-convex", {}),
    "disproved": (CATALAN, "a(n+1) < 3*a(n)", {"start": 2}),
    "far": (CATALAN, "a(n+1) < (4 - 1/10^20)*a(n)", {}),
    "fractions": (CATALAN, "a(k) > c*(k/3), where c = 1/2", {}),
    "guessed": (GUESSED, "increasing", {}),
    "named": (P("u(k+1) = sqrt(2)*u(k)", [1]), "u(n) >= 1 and a(n) > 0", {}),
    "others": (WALKS, "a(n) >= b(n)", {"others": {"b": GUESSED, "c": WALKS}}),
    "twice": (CATALAN, "a(n) >= b(n)", {"others": {"b": CATALAN}}),
    "undecided": (P("(n+2)*a(n+2) = (2*n+3)*a(n+1) - 5*(n+1)*a(n)", [1, 1]), "a(n)^2 > 0", {"limit": 100}),
}


@cache
def proof_of(name):
    sequence, claim, options = PROOFS[name]
    return stored(sequence.prove(claim, **options))


@pytest.mark.parametrize("name", PROOFS)
def test_honest_proofs_are_confirmed(name):
    (sequence, _, options), record = PROOFS[name], proof_of(name)
    read = Proof.from_dict(record)
    assert read.verify() is True and read.to_dict() == record == pickle.loads(pickle.dumps(read)).to_dict()
    assert confirms(older(record), sequence, others=options.get("others"))


def rewritten(record, old, new):
    return json.loads(json.dumps(record).replace(old, new))


@pytest.mark.parametrize(
    "name, edit",
    [
        ("proved", lambda r: r | {"claim": "a(n) > 2"}),
        ("proved", lambda r: r | {"claim": "a(n) > 0 (and decreasing)"}),
        ("proved", lambda r: r | {"claim": "__import__('os')"}),
        ("proved", lambda r: r | {"start": 0}),
        ("proved", lambda r: rewritten(r, "strictly log-convex", "decreasing")),
        ("proved", lambda r: changed(r, ["argument", 0, "text"], "Proved: a(n) < 0 for all n >= 1.")),
        ("proved", lambda r: changed(r, ["argument", 0, "latex"], r["argument"][0]["latex"].replace(">", "<"))),
        ("disproved", lambda r: r | {"counterexample": 5}),
        ("disproved", lambda r: rewritten(r | {"counterexample": 5}, "n = 4", "n = 5")),
        ("disproved", lambda r: rewritten(r | {"counterexample": 3}, "n = 4", "n = 3")),
        ("disproved", lambda r: rewritten(r, "3*a(n)", "4*a(n)")),
        (
            "disproved",
            lambda r: rewritten(r | {"status": "proved", "counterexample": None, "threshold": 9}, "Disp", "P"),
        ),
        ("guessed", lambda r: r | {"assumptions": []}),
        ("guessed", lambda r: r | {"argument": r["argument"][:-1]}),
        (
            "guessed",
            lambda r: rewritten(r | {"assumptions": [], "argument": r["argument"][:-1]}, ", conditionally", ""),
        ),
        ("others", lambda r: rewritten(r, "for b, ", "for a, ")),
        ("others", lambda r: changed(r, ["sequence", "others", "b", "terms", 0], "2")),
        ("others", lambda r: changed(r, ["sequence", "others"], {})),
        ("undecided", lambda r: changed(r, ["sequence", "terms", 1], "0")),
    ],
)
def test_false_proofs_are_not_confirmed(name, edit):
    assert confirms(edit(proof_of(name))) is False


@pytest.mark.parametrize(
    "claim",
    [
        "a(n) > 2*(n/3) - 1",
        "a(n) > n*(1/2) - 1",
        "a(n) >= 2*(1/3)*n - 1",
        "(a(n)/2)*3 > n*(2/3)/((n+1)/5) - 9",
        "bar(n)*(4^n/n!) > -binomial(2*n, n)*(1/2) and a(n) > 0",
        "a(n)*(1/(n+1)) >= -g(n), where g(m) = m*(m/2)",
        "a(n) > -(-1)^n*(sqrt(2)/3) - 2*(n/3)",
    ],
)
def test_a_claim_is_confirmed_however_its_quotients_are_typeset(claim):
    assert confirms(stored(CATALAN.prove(claim, others={"bar": WALKS})))


@pytest.mark.parametrize(
    "claim, old, new",
    [
        ("a(n) > n/3", r"\frac{n}{3}", r"n \cdot 3"),
        ("a(n) > n/13", r"\frac{n}{13}", r"\frac{n}{1} \cdot 3"),
        ("a(n) > n - 12", "12", r"\frac{1}{2}"),
    ],
)
def test_the_typeset_claim_is_the_one_confirmed(claim, old, new):
    record = stored(CATALAN.prove(claim))
    latex = record["argument"][0]["latex"]
    assert old in latex and confirms(record)
    assert not confirms(changed(record, ["argument", 0, "latex"], latex.replace(old, new)))


def test_a_record_cannot_give_the_name_of_the_passed_sequence_to_another():
    record = stored(CATALAN.prove("a(n) > 0"))
    renamed = record | {"sequence": record["sequence"] | {"names": ["x"], "others": {"a": record["sequence"]}}}
    assert not confirms(renamed, P("a(n+1) = a(n)", [-1]))


def test_a_reason_that_speaks_of_the_claim_must_be_found_again():
    record = proof_of("undecided")
    cause = record["reason"].split("; ")[0]
    assert not confirms(rewritten(record, cause[1:], "he claim is false for all large n"))


def test_a_weaker_claim_is_confirmed():
    assert confirms(proof_of("proved") | {"claim": "a(n) >= 1"})


@pytest.mark.parametrize(
    "path, value, cause",
    [
        ([], "a(n) = 1", "sequence must be a dict"),
        (["terms"], [], "too few"),
        (["terms"], ["1"] * 200_000, "limit"),
        (["terms", 0], "1/0", "such as"),
        (["terms", 0], "__import__('os')", "such as"),
        (["terms", 0], "1" * 3_000_000, "limit"),
        (["offset"], 10**30, "limits"),
        (["recurrence"], [[], []], "leading coefficient"),
        (["recurrence"], [["1"]] * 5000, "limit"),
        (["recurrence"], [["1"] * 2000] * 200, "limit"),
        (["recurrence"], [["1"] * 2000, ["9" * 100_000]], "limit"),
        (["recurrence", 1], ["-5", "1"], "too few"),
        (["recurrence", 1, 0], "1/2", "an integer"),
        (["field"], number(2), "irrational"),
        (["field"], {"minpoly": [1] * 100}, "limit"),
        (["known_analytic"], ["1"], "dict"),
        (["others"], {"a": {}}, "names"),
        (["others"], {"b": {}}, "lacks"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_damaged_sequences_are_refused(path, value, cause):
    for kind, record in ((Expansion, record_of("catalan")), (Proof, proof_of("proved"))):
        with pytest.raises(InputError, match=cause):
            kind.from_dict(changed(record, ["sequence", *path], value))


@settings(max_examples=150)
@given(st.data())
def test_junk_in_a_sequence_is_refused_or_kept(data):
    record = record_of(data.draw(st.sampled_from(["surd", "algebraic", "asserted"])))
    path = data.draw(st.sampled_from([path for path in paths(record) if path[0] in ("sequence", "options")]))
    try:
        E = Expansion.from_dict(changed(record, path, data.draw(DECIMALS | JUNK | st.just(KeyError))))
    except DFAsyError:
        return
    assert Expansion.from_dict(E.to_dict()).to_dict() == E.to_dict()


def verdicts(tmp_path, capsys, text):
    (tmp_path / "records").write_text(text)
    return run(str(tmp_path / "records")), capsys.readouterr().out.splitlines()


def test_the_command_gives_one_verdict_a_record(tmp_path, capsys):
    batch = {"format": 1, "case": "0", "id": "x\x1b", "status": "disproved", "proof": proof_of("disproved")}
    good = [record_of("guessed"), batch, {"case": "1", "status": "timeout"}]
    status, lines = verdicts(tmp_path, capsys, "\n".join(map(json.dumps, good)))
    assert status == 0 and [line.split(": ")[:2] for line in lines] == [
        ["line 1", "confirmed, conditionally"],
        ["line 2 (x )", "confirmed"],
        ["line 3", "skipped"],
    ]
    assert "(n + 2)*a(n+1)" in lines[1] and "Assuming, without proof: the guessed" in lines[0]
    bad = [json.dumps(batch)[:50], "7", json.dumps(batch | {"status": "proved"})]
    bad += [json.dumps(record_of("guessed") | {"assumptions": []}), json.dumps(batch)]
    status, lines = verdicts(tmp_path, capsys, "\n".join(bad))
    assert status == 1 and [line.split(": ")[1] for line in lines] == ["unreadable"] * 3 + [
        "not confirmed",
        "confirmed",
    ]


def test_the_command_reads_indented_json(tmp_path, capsys):
    for value, count in ((proof_of("proved"), 1), ([proof_of("proved"), record_of("catalan")], 2)):
        status, lines = verdicts(tmp_path, capsys, json.dumps(value, indent=2))
        assert (status, len(lines)) == (0, count)


def test_the_command_says_that_older_results_hold_no_sequence(tmp_path, capsys):
    status, lines = verdicts(tmp_path, capsys, (HERE / "data" / "batch-results-1.jsonl").read_text())
    assert status == 1 and any("holds no sequence" in line for line in lines)
    assert all("holds no sequence" in line or "skipped" in line for line in lines)


@pytest.mark.parametrize(
    "text", ["", "1 2 3", '{"text": "a(n) = 1", "claim": "positive"}', '{"case": "", "status": "x"}']
)
def test_the_command_refuses_other_files(tmp_path, capsys, text):
    with pytest.raises(InputError, match="holds no"):
        verdicts(tmp_path, capsys, text)
