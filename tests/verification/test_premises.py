"""What a fresh computation may take from a record."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError, Expansion, Proof
from sage_dfasy import PRecursiveSequence as P
from sage_dfasy.analysis.assumptions import ANALYTIC_AT
from sage_dfasy.errors import InputError
from sage_dfasy.sequence.theorems import _read_points
from sage_dfasy.verification import premises
from tests.output.records.test_expansions import DECIMALS, JUNK, changed, paths
from tests.verification.records import HIDING, confirms, number, older, proof_of, record_of, stored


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
