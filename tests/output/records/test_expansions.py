"""Expansions as JSON, both ways."""

import copy
import json
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.integer_ring import ZZ

from sage_dfasy import DFAsyError, Expansion
from sage_dfasy.arithmetic.balls import real_balls
from tests.handmade import TRUE, C, error, expansion, involutions, root, shapes, term, walks

EVERYTHING = {**{make.__name__: make() for make in TRUE}, **shapes()}
RECORDS = {name: json.loads(json.dumps(E.to_dict())) for name, E in EVERYTHING.items()}


@pytest.mark.parametrize("name", EVERYTHING)
def test_round_trips_change_nothing(name):
    E, read = EVERYTHING[name], Expansion.from_dict(RECORDS[name])
    assert read == E and hash(read) == hash(E)
    assert read.to_dict() == RECORDS[name] == E.to_dict()
    assert name == "undecided" or repr(read) == repr(E)
    for ours, theirs in zip(E.terms, read.terms):
        ring = theirs.coefficient.parent()
        assert (
            ours._data.exact == theirs._data.exact
            if ours._data.exact
            else theirs.coefficient.contains_exact(ring(ours.coefficient))
        )
    assert read(70).parent() is E(70).parent() and read(70).overlaps(E(70))


@pytest.mark.parametrize("prec", [2, 53, 300])
def test_disks_contain_the_values(prec):
    base, pi = root([1, 1, 0, 1], 0.3 + 1j), real_balls(prec + 20).pi()
    (record,) = expansion([term(pi, base, "1/3")], None, real=False, prec=prec).to_dict()["terms"]
    with mpmath.workprec(1000):
        values = {"coefficient": mpmath.pi, "power": mpmath.mpf(1) / 3}
        values["base"] = mpmath.findroot(lambda x: x**3 + x + 1, 0.3 + 1j)
        for key, value in values.items():
            distance = abs(mpmath.mpc(record[key]["re"], record[key]["im"]) - value)
            assert distance <= mpmath.mpf(record[key]["rad"]) < abs(value) * mpmath.mpf(2) ** -prec
    assert record["base"]["minpoly"] == [1, 1, 0, 1] and record["power"]["minpoly"] == [-1, 3]


def test_the_constant_is_an_upper_bound():
    assert Fraction(1, 3) < Fraction(expansion([], error("1/3")).to_dict()["error"]["constant"]) < 1 / 3 + 1e-15


def test_close_roots_stay_apart():
    roots = [root([10**80 - 2, -2 * 10**80, 10**80], 1)]
    roots.append(2 - roots[0])
    E = expansion([term(1, max(roots, key=lambda r: r.ball(400).real().mid()))], None)
    assert Expansion.from_dict(E.to_dict()) == E
    assert Expansion.from_dict(E.to_dict()).terms[0].base > 1


def test_huge_tiny_and_long_numbers():
    wide = real_balls(33300)
    terms = [term(wide.pi() * wide(10) ** 10**9, root([-1, -1, 1], 2)), term(wide.pi() / wide(10) ** 3000, 1)]
    E = expansion(terms, error(ZZ(10) ** -3000, 1, -1), prec=33220)
    record = json.loads(json.dumps(E.to_dict()))
    assert record["terms"][1]["coefficient"]["re"].endswith("e-3000")
    read = Expansion.from_dict(record)
    assert read == E and all(t.coefficient.accuracy() > 33220 for t in read.terms)
    assert len(record["terms"][0]["base"]["re"]) > 10_000 and len(repr(read)) > 20_000


def test_a_stored_result_of_format_1_still_opens():
    """Never regenerate this file: it stands for the results that users have kept."""
    stored = json.loads((Path(__file__).parents[2] / "data" / "format-1.json").read_text())
    for name, make in (("walks", walks), ("involutions", involutions)):
        E, source = Expansion.from_dict(stored[name]), make()._data.source
        assert E(300).contains_exact(source.term(300)) and E(300).accuracy() > 8
    assert "6.5*4^n/n^4 for all n >= 50" in repr(Expansion.from_dict(stored["walks"]))
    minimal = Expansion.from_dict(stored["required keys only"])
    assert minimal.terms[0].base.minpoly().list() == [-2, 0, 1] and minimal.assumptions == ("a guess",)
    assert minimal(10).overlaps(C(48)) and minimal(10).accuracy() > 20


def test_stirlings_form_is_refused():
    with pytest.raises(NotImplementedError, match="Stirling"):
        involutions().stirling().to_dict()


def changed(record, path, value):
    record = inner = copy.deepcopy(record)
    for key in path[:-1]:
        inner = inner[key]
    if value is KeyError:
        del inner[path[-1]]
    else:
        inner[path[-1]] = value
    return record


def test_newer_formats_are_refused():
    with pytest.raises(NotImplementedError, match="newer format 2.*upgrade"):
        Expansion.from_dict({"format": 2})


@pytest.mark.parametrize(
    "path, value, cause",
    [
        (["format"], "1", "format must be an integer"),
        (["format"], 0, "format is outside"),
        (["assumptions"], KeyError, 'lacks the key "assumptions"'),
        (["assumptions"], "text", "must be a list"),
        (["valid_from"], 0, "not defined"),
        (["prec"], 10**30, "limits"),
        (["terms"], [{}] * 30_000, "limit"),
        (["terms", 0, "coefficient", "re"], 0.5, r"terms\[0\].coefficient.re must be a string"),
        (["terms", 0, "coefficient", "re"], "nan", "decimal"),
        (["terms", 0, "coefficient", "re"], "__import__('os')", "decimal"),
        (["terms", 0, "coefficient", "re"], "1" * 3_000_000, "limit"),
        (["terms", 0, "coefficient", "rad"], "-1", "negative"),
        (["terms", 0, "coefficient", "im"], "1", "no real number"),
        (["terms", 0, "base", "re"], "1.001", "no root"),
        (["terms", 0, "base", "minpoly"], [-1, 0, 1], "irreducible"),
        (["terms", 0, "base", "minpoly"], [1] * 5000, "limit"),
        (["terms", 0, "base"], {"re": "0", "im": "0", "rad": "9", "minpoly": [-2, 0, 1]}, "single out"),
        (["terms", 0, "base"], {"re": "0", "im": "0", "rad": "0", "minpoly": [0, 1]}, "not be zero"),
        (["terms", 0, "log"], -1, "limits"),
        (["terms", 0, "factorial"], "1/0", "such as"),
        (["terms", 0, "stretch", 0, "exponent"], "1", "between 0 and 1"),
        (["error", "constant"], "-1", "negative"),
        (["error", "base"], {"re": "-1", "im": "0", "rad": "0", "minpoly": [1, 1]}, "positive"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_named(path, value, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        Expansion.from_dict(changed(RECORDS["involutions"], path, value))
    assert isinstance(caught.value, DFAsyError)


def paths(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [found for key, child in children for found in [(*path, key), *paths(child, (*path, key))]]


DECIMALS = st.sampled_from(["0", "-0", "1", ".5", "1.", "-2", "1e999999999999", "1e-999999999999", "1e30", "1/2", ""])
ATOMS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | st.just(10**4000)
JUNK = st.recursive(ATOMS, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner))


@settings(max_examples=250)
@given(st.data())
def test_damaged_records_are_refused_or_usable(data):
    record = RECORDS[data.draw(st.sampled_from(["involutions", "gaussian", "complex", "stretches", "polynomial"]))]
    for _ in range(data.draw(st.integers(1, 2))):
        path = data.draw(st.sampled_from(paths(record)))
        record = changed(record, path, data.draw(DECIMALS | st.integers(-3, 3) | JUNK | st.just(KeyError)))
    try:
        E = Expansion.from_dict(record)
    except DFAsyError:
        return
    assert repr(E).startswith("a(n) = ") and Expansion.from_dict(E.to_dict()) == E
    assert E(E.valid_from + 5).parent().precision() > E._data.prec
