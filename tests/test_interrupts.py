"""Sage's alarm, and overflows of PARI's stack."""

import faulthandler
import signal
import sys
import time

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from cysignals.pysignals import changesignal, getossignal, setsignal
from sage.libs.pari import pari

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.interrupts import safely_interruptible

SAGES_HANDLER = signal.getsignal(signal.SIGINT), getossignal(signal.SIGINT)


def motzkin():
    return PRecursiveSequence("(n+4)*a(n+2) = (2*n+5)*a(n+1) + 3*(n+1)*a(n)", [1, 1])


def wait():
    """Sleep in short spells: a signal that comes just before a sleep does not end it."""
    for _ in range(3000):
        time.sleep(0.01)


def wait_for_alarm(*_):
    alarm(0.001)
    wait()


@pytest.fixture(autouse=True)
def sage_handles_signals_and_no_alarm_is_left():
    setsignal(signal.SIGINT, *SAGES_HANDLER)  # running a notebook in this process replaces it
    yield
    cancel_alarm()


@pytest.mark.parametrize(
    ("method", "step"),
    [
        ("recurrence", "birkhoff.search"),
        ("recurrence", "analysis.sharpening"),
        ("singularity", "continuation.summation"),
        ("singularity", "analysis.annihilators"),
    ],
)
def test_an_alarm_leaves_the_sequence_and_the_handlers_as_they_were(monkeypatch, method, step):
    def sequence():  # 2^n, beside a larger solution
        return PRecursiveSequence("(n+1)*a(n+2) = (5*n+4)*a(n+1) - (6*n+4)*a(n)", [1, 2])

    make = sequence if step == "analysis.annihilators" else motzkin
    f, before = make(), (getossignal(signal.SIGALRM), sys.unraisablehook)
    with monkeypatch.context() as patch, pytest.raises(AlarmInterrupt):
        patch.setattr(f"sage_dfasy.{step}.report", wait_for_alarm)
        f.asymptotics(method=method)
    assert (getossignal(signal.SIGALRM), sys.unraisablehook) == before
    assert f.asymptotics(method=method) == make().asymptotics(method=method)


def test_an_alarm_stops_a_long_computation_and_works_outside_it_afterwards():
    f = motzkin()
    with pytest.raises(AlarmInterrupt):
        alarm(0.05)
        f[10**7]
    assert f[10] == 2188
    with pytest.raises(AlarmInterrupt):
        alarm(0.05)
        wait()


def test_an_alarm_at_the_start_of_a_call_rings_once_and_leaves_the_handlers():
    def handlers():
        return getossignal(signal.SIGALRM), signal.getsignal(signal.SIGINT), sys.unraisablehook

    before = handlers()
    for microseconds in range(2, 300, 3):
        with pytest.raises(AlarmInterrupt):
            alarm(microseconds / 10**6)
            with safely_interruptible():
                wait()
        assert handlers() == before and signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_an_alarm_that_lands_in_a_destructor_is_not_lost():
    class Slow:
        __del__ = wait_for_alarm

    with pytest.raises(AlarmInterrupt), safely_interruptible():
        Slow()
        wait()


def test_the_users_own_alarm_handler_is_left_alone():
    calls = []
    with changesignal(signal.SIGALRM, lambda *_: calls.append(1)), safely_interruptible():
        signal.raise_signal(signal.SIGALRM)
    assert calls == [1]


def overflow(*_):
    faulthandler.disable()  # it would report as fatal the SIGABRT by which PARI errors reach Python
    pari("vector(10^11)")


def test_a_stack_overflow_is_a_refusal_that_loses_nothing(monkeypatch):
    def sequence():
        return PRecursiveSequence("(n+3)*a(n+2) = n*a(n+1) - (2*n+1)*a(n)", [1, 1])

    f = sequence()
    with monkeypatch.context() as patch, pytest.raises(DFAsyError, match="allocatemem"):
        patch.setattr("sage_dfasy.arithmetic.roots.isolate", overflow)
        f.asymptotics()
    assert f.asymptotics() == sequence().asymptotics()


def test_an_overflow_is_seen_behind_another_error_and_other_errors_of_pari_are_not_hidden():
    with pytest.raises(DFAsyError, match="allocatemem"), safely_interruptible():
        try:
            overflow()
        except RuntimeError:
            raise TypeError("unable to convert") from None
    with pytest.raises(RuntimeError, match="impossible inverse"), safely_interruptible():
        pari("1/0")


def test_the_expansion_goes_on_without_a_search_that_overflows(monkeypatch):
    calls = []
    monkeypatch.setattr("sage_dfasy.operators.relations.System.__init__", lambda *_: (calls.append(1), overflow()))
    f = PRecursiveSequence.from_ode("(18*z^2-34*z+16)*Dz^2 - (36*z^2-113*z+76)*Dz + 18*z^2-79*z+69", ["1/4", "11/32"])
    assert f.asymptotics(order=1)(100).contains_exact(f[100]) and calls


@pytest.mark.parametrize(
    ("step", "call"),
    [
        ("reading.sources.read_recurrence", lambda f, expansion: motzkin()),
        ("reading.sources.read_ode", lambda f, expansion: PRecursiveSequence.from_ode("Dz - 1", [1])),
        ("operators.conversion.to_ode", lambda f, expansion: f.ode()),
        ("sequence.claims.read_claim", lambda f, expansion: f.prove("positive")),
        ("output.theorems.format_theorem", lambda f, expansion: repr(expansion)),
        ("output.records.expansions.write", lambda f, expansion: expansion.to_dict()),
        ("output.records.expansions.read", lambda f, expansion: expansion.from_dict({})),
        ("series.stirling.stirling_form", lambda f, expansion: expansion.stirling()),
    ],
)
def test_reading_and_writing_are_guarded_too(monkeypatch, step, call):
    f = motzkin()
    expansion = f.asymptotics(order=1)
    monkeypatch.setattr(f"sage_dfasy.{step}", overflow)
    with pytest.raises(DFAsyError, match="allocatemem"):
        call(f, expansion)
