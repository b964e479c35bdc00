"""Honest proofs are confirmed, and false ones are not."""

import json
import pickle

import pytest

from sage_dfasy import PRecursiveSequence as P
from sage_dfasy import Proof
from tests.output.records.test_expansions import changed
from tests.verification.records import (
    CATALAN,
    PROOFS,
    WALKS,
    confirms,
    older,
    proof_of,
    stored,
)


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
