import io
import signal
import sys

import pytest

from sage_dfasy import PRecursiveSequence, progress
from sage_dfasy.errors import DFAsyError, InputError, UnsupportedError


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    monkeypatch.setenv("COLUMNS", "60")
    return now


def test_long_work_is_shown_and_then_erased(clock, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := Terminal())
    line = "terms [#####---------------] 1/4 (2 s)"
    with progress.showing():
        progress.report("too early")
        clock[0] = 2
        with progress.showing():  # keeps the outer block's clock
            progress.report("terms", 1, 4)
        progress.report("too soon after")
        assert stream.getvalue() == f"\r{line}\r"
    clock[0] = 9
    progress.report("outside")
    assert stream.getvalue() == f"\r{line}\r\r{' ' * len(line)}\r"


@pytest.mark.parametrize(
    "done, total, line",
    [(0, 2, "terms (2 s)"), (1, 1000, "terms [#-------------------] 1/1000 (2 s)"), (7, None, "terms 7 (2 s)")],
)
def test_a_bar_is_never_empty(done, total, line, clock, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := Terminal())
    with progress.showing():
        clock[0] = 2
        progress.report("terms", done, total)
        assert stream.getvalue().strip() == line


def test_pipes_stay_silent(clock, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    with progress.showing():
        clock[0] = 100
        progress.report("terms")
    assert stream.getvalue() == ""


def test_a_long_line_does_not_wrap_and_is_erased_on_ctrl_c(clock, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream := Terminal())
    with pytest.raises(KeyboardInterrupt), progress.showing():
        clock[0] = 2
        progress.report("x" * 200)
        raise KeyboardInterrupt
    assert stream.getvalue() == f"\r{'x' * 59}\r\r{' ' * 59}\r"


def test_an_interruption_leaves_the_sequence_and_the_handler_as_they_were(monkeypatch):
    def involutions():
        return PRecursiveSequence("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1])

    handlers, before, sequence = [], signal.getsignal(signal.SIGINT), involutions()

    def interrupt(*_):
        handlers.append(signal.getsignal(signal.SIGINT))
        signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("sage_dfasy.analysis.sharpening.report", interrupt)
        sequence.asymptotics()
    assert handlers == [signal.default_int_handler] and signal.getsignal(signal.SIGINT) is before
    assert sequence.asymptotics() == involutions().asymptotics()


@pytest.mark.parametrize(
    ("text", "terms", "kind"),
    [
        ("a(n) = a(n-1) + a(n-2)", [1], InputError),
        ("G.f.: x/sqrt(1 - 4*x)", [1, 2, 6, 20], InputError),
        ("a(n) = Sum_{k=0..n} k^n", [], UnsupportedError),
        ("a(n) = Sum_{k>=0} k*n", [], DFAsyError),
    ],
)
def test_a_refusal_has_a_public_class(text, terms, kind):
    with pytest.raises(kind) as refusal:
        PRecursiveSequence(text, terms)
    assert type(refusal.value) in (InputError, UnsupportedError)
