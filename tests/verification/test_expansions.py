"""Honest expansions are confirmed, and false ones are not."""

import json
import pickle
from dataclasses import replace

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy import Expansion, monomial_expansion
from sage_dfasy.errors import InputError
from sage_dfasy.verification import expansions
from tests.handmade import error, restated, walks
from tests.output.records.test_expansions import changed
from tests.verification.records import (
    CASES,
    CATALAN,
    GUESSED,
    HERE,
    INVOLUTIONS,
    WALKS,
    confirms,
    number,
    older,
    record_of,
    stored,
)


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
    del record["errors"]
    worst = abs((terms[30] - E._data.sum(30, 200)) / E.error.growth(30, 200)).mid()
    for factor, expected in ((1 + QQ(1) / 10**12, True), (1 - QQ(1) / 10**12, False)):
        assert confirms(changed(record, ["error", "constant"], str(worst * factor))) == expected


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
