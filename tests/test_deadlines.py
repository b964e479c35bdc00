"""Time limits. Each block that must be stopped would run for ever, so no test depends on the machine's speed."""

import itertools
import signal
import sys
import threading

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence, Proof, deadlines
from sage_dfasy.deadlines import time_limit
from sage_dfasy.progress import report


def motzkin():
    return PRecursiveSequence("(n+4)*a(n+2) = (2*n+5)*a(n+1) + 3*(n+1)*a(n)", [1, 1])


def spin(*_):
    while True:
        pass


@pytest.fixture(autouse=True)
def nothing_is_left(monkeypatch):
    def state():
        return (
            signal.getsignal(signal.SIGVTALRM),
            sys.unraisablehook,
            threading.active_count(),
            deadlines._deadlines.get(),
        )

    monkeypatch.setattr(deadlines, "_PATIENCE", 0.01)
    before = state()
    yield
    assert state() == before


def test_no_handler_inside_swallows_the_limit_and_it_names_the_step():
    with pytest.raises(TimeoutError, match='0.2 s .* "waiting"') as caught, time_limit(0.2):
        report("waiting")
        while True:
            try:
                spin()
            except Exception:
                continue
    assert isinstance(caught.value, DFAsyError)


@pytest.mark.parametrize(("outer", "inner"), [(0.01, 1000), (1000, 0.01)])
def test_the_earlier_of_two_limits_ends_its_own_block(outer, inner):
    ended = "outer"
    try:
        with time_limit(outer), pytest.raises(TimeoutError), time_limit(inner):
            spin()
        ended = "inner"
    except TimeoutError:
        pass
    assert ended == ("outer" if outer < inner else "inner")


def test_a_limit_that_lands_in_a_destructor_is_not_lost():
    class Slow:
        __del__ = spin

    with pytest.raises(TimeoutError), time_limit(0.01):
        Slow()
        spin()


@pytest.mark.parametrize("method", ["recurrence", "singularity"])
def test_a_sequence_that_was_stopped_at_any_point_gives_the_same_expansion(method):
    expected, f, stops = motzkin().asymptotics(method=method), motzkin(), 0
    for seconds in (0.0005 * 1.3**k for k in itertools.count()):
        try:
            found = f.asymptotics(method=method, seconds=seconds)
            break
        except TimeoutError:
            stops += 1
    assert stops and found == expected


def test_the_prover_says_how_far_it_got(monkeypatch):
    f = motzkin()
    with monkeypatch.context() as patch:
        patch.setattr("sage_dfasy.proofs.driver.branches_of", spin)
        proof = f.prove("log-convex", seconds=0.2)
    assert proof.status == "undecided" and "time limit" in proof.reason and "no counterexample below" in proof.reason
    assert Proof.from_dict(proof.to_dict()).reason == proof.reason and proof.verify()
    assert f.prove("log-convex", seconds=10**400).status == "proved"


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "1", True, [1], 1j])
def test_bad_limits_are_refused(seconds):
    for call in (motzkin().asymptotics, motzkin().prove):
        with pytest.raises(ValueError, match="seconds must be a positive number"):
            call(seconds=seconds)
