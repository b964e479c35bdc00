"""Pickles of earlier releases open whole, and new ones name no internal path."""

import pickle
import pickletools
from pathlib import Path

import pytest
from sage.misc.persist import dumps, loads

from sage_dfasy import DFAsyError, PRecursiveSequence, pickles, unpickle

OBJECTS, PRINTED = pickle.loads((Path(__file__).parent / "data" / "release-0.1.pickle").read_bytes())
GUESS = ", assuming without proof: the guessed recurrence"


@pytest.mark.parametrize("name", OBJECTS)
def test_an_old_pickle_prints_as_it_did_and_is_pickled_anew_by_public_paths(name):
    data = pickle.dumps(OBJECTS[name])
    for copy in (OBJECTS[name], pickle.loads(data), loads(dumps(OBJECTS[name]))):
        assert repr(copy).partition(", assuming without proof")[0] == PRINTED[name]
    strings = {argument for _, argument, _ in pickletools.genops(data) if isinstance(argument, str)}
    assert {text for text in strings if "sage_dfasy" in text} == {"sage_dfasy"}


def test_old_results_keep_their_methods_and_assumptions():
    assert OBJECTS["sequence"][4] == 2 and OBJECTS["algebraic"][5] == 42
    assert str(OBJECTS["term"].closed_form()).startswith("1/sqrt(pi) (proved" + GUESS)
    assert GUESS in repr(OBJECTS["guessed"].error) and GUESS in repr(OBJECTS["stirling term"])
    assert OBJECTS["stirling"].terms[0].closed_form().status == "proved"
    assert "analytic at z = 1" in repr(OBJECTS["analytic"])
    assert OBJECTS["guessed"].verify() and OBJECTS["exact"].terms[0].closed_form().status == "proved"
    assert OBJECTS["proof"].counterexample == 4


def test_every_alias_leads_to_its_class():
    for today, *former in pickles.ALIASES.values():
        assert all(pickles._find(path) is pickles._find(today) for path in [today, *former])


class Subclass(PRecursiveSequence):
    pass


def test_a_subclass_stays_one():
    copy = pickle.loads(pickle.dumps(Subclass("a(n+1) = 2*a(n)", [1])))
    assert type(copy) is Subclass and copy[5] == 32


def test_a_kind_of_a_later_release_is_refused():
    with pytest.raises(DFAsyError, match="later release"):
        unpickle("Unheard")
