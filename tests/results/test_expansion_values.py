"""The values, copies and equality of an expansion."""

import copy
import pickle

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_dfasy import DFAsyError
from tests.handmade import TRUE, R, error, fibonacci, involutions, restated, shapes, walks

EVERYTHING = {**{make.__name__: make() for make in TRUE}, **shapes()}


@pytest.mark.parametrize("make", TRUE)
def test_values_enclose_the_terms(make):
    E = make()
    for n in (E.valid_from, E.valid_from + 1, 101, 400):
        value = E(n)
        assert value.parent()(E._data.source.term(n)).overlaps(value)
        assert n < 100 or value.accuracy() > 6


def test_indices():
    E = walks()
    assert E(60).identical(E(ZZ(60))) and E(60.0).identical(E(QQ(60)))
    assert (E(10**6) / R(4) ** 10**6 * 10**6).overlaps(R("1.27323763487919").add_error(1e-14))
    assert E(10**100).accuracy() > 50
    for wrong in (49, 60.5, "60", None, True, 1e30, float("nan"), 10**3000, [60]):
        with pytest.raises(DFAsyError):
            E(wrong)


@pytest.mark.parametrize("name", EVERYTHING)
def test_copies_are_equal(name):
    E = EVERYTHING[name]
    for other in (pickle.loads(pickle.dumps(E)), copy.deepcopy(E)):
        assert other == E and hash(other) == hash(E) and repr(other) == repr(E)


def test_different_statements_differ():
    E = walks()
    changes = {"valid_from": 51, "terms": E._data.terms[:3], "error": error(7, 4, -4), "assumptions": ("x",)}
    assert all(restated(E, **{key: value}) != E for key, value in changes.items())
    assert fibonacci() != E and E != 0


def test_immutable():
    E = involutions()
    for owner, name in ((E, "valid_from"), (E, "new"), (E.terms[0], "coefficient"), (E.error, "constant")):
        with pytest.raises(AttributeError):
            setattr(owner, name, 1)
    first = E.terms[0]
    assert (first.base, first.power, first.log, first.factorial) == (1, QQ("-1/4"), 0, QQ("1/2"))
    assert first.stretch == ((1, QQ("1/2")),) and not first.stirling
