import json
import re
import shlex
import subprocess
import sys
import warnings
from decimal import Decimal
from math import comb, pi, sqrt
from pathlib import Path

import pytest

from sage_dfasy import Expansion, PRecursiveSequence
from sage_dfasy.cli import commands
from sage_dfasy.errors import UnsupportedError

CATALAN = "(n+2)*a(n+1) = (4*n+2)*a(n)"
B_FILE = "".join(f"{n} {comb(2 * n, n) // (n + 1)}\n" for n in range(40))


def leading_coefficient(finished):
    assert finished.status == 0, finished.err
    return float(json.loads(finished.out)["terms"][0]["coefficient"]["re"])


def test_formats_are_those_of_the_library(dfasy):
    sequence = PRecursiveSequence(CATALAN, [1])
    expansion = sequence.asymptotics(2, n0=20)
    command = ["expand", CATALAN, "--terms", "1", "--order", "2", "--n0", "20"]
    assert dfasy(*command) == (0, f"{sequence}\n\n{expansion}\n", "")
    assert dfasy(*command, "--latex") == (0, expansion._latex_() + "\n", "")
    assert json.loads(dfasy(*command, "--json").out) == expansion.to_dict()


def test_digits(dfasy):
    result = json.loads(dfasy("expand", CATALAN, "--terms", "1", "--digits", "40", "--json").out)
    assert "5641895835477562869480794515607725858" in result["terms"][0]["coefficient"]["re"].replace(".", "")
    assert float(result["terms"][0]["coefficient"]["rad"]) < 1e-39


@pytest.mark.parametrize(
    "words, expected",
    [
        (["a(n+1) = 2*a(n)", "--terms", "-3"], -3),
        (["--terms", "-3/4,-3/2", "a(n+1) = 2*a(n)"], -0.75),
        (["-a(n+1)+2*a(n)", "--terms=-3,-6"], -3),
        (["a(n+1) = 2*a(n)", "--terms", "-3", "--offset", "-1"], -6),
        (["a(n+1) = 2*a(n)", "--terms", "[-3, -6, -12]"], -3),
        (["a(n+1) = 2*a(n)", "--terms", "\u22123, \u22126, ..."], -3),
        (["a(n+1) = 2*a(n)", "--terms", "-3 -6"], -3),
        (["a(n+1) = 2*a(n)", "--terms", "-sqrt(2)"], -sqrt(2)),
        (["a(n+1) = 2*a(n), a(0) = 5"], 5),
        (["--ode", "(1-4*z)*f'(z) = 2*f(z)", "--terms", "1"], 1 / sqrt(pi)),
        (["y = 1 + z*y^2", "--algebraic", "--terms", "1,1"], 1 / sqrt(pi)),
    ],
)
def test_ways_to_give_a_sequence(dfasy, words, expected):
    assert leading_coefficient(dfasy("expand", *words, "--json")) == pytest.approx(expected)


def test_a_b_file_states_its_offset(dfasy):
    Path("b.txt").write_text("# powers\r\n2 12\r\n3 24\r\n", encoding="utf-16")
    command = ["expand", "a(n+1) = 2*a(n)", "--terms-file", "b.txt", "--json"]
    assert leading_coefficient(dfasy(*command)) == 3
    status, _, err = dfasy(*command, "--offset", "0")
    assert status == 2 and "starts at index 2" in err


def test_a_guess_is_an_assumption(dfasy):
    Path("b.txt").write_text(B_FILE)
    finished = dfasy("expand", "--guess", "--terms-file", "b.txt", "--json")
    assert leading_coefficient(finished) == pytest.approx(1 / sqrt(pi))
    assert "guessed" in Expansion.from_dict(json.loads(finished.out)).assumptions[0]


def test_warnings_go_to_standard_error(dfasy):
    finished = dfasy("expand", "a(n) = 2*a(n-1)", "--terms", "7,2,4,8,16,32", "--json")
    assert leading_coefficient(finished) == 1
    assert re.fullmatch(r"dfasy: warning: .*n >= 2.*\n", finished.err)


@pytest.mark.parametrize("action", ["ignore", "error"])
def test_each_warning_is_one_line_whatever_the_filters(dfasy, monkeypatch, action):
    def build(*given, build=commands.build_sequence):
        for remark in ("one", "two\n  lines"):
            warnings.warn(remark, stacklevel=1)
        return build(*given)

    monkeypatch.setattr(commands, "build_sequence", build)
    warnings.simplefilter(action, UserWarning)
    status, _, err = dfasy("prove", CATALAN, "a(n) > 0", "--terms", "1")
    assert (status, err) == (0, "dfasy: warning: one\ndfasy: warning: two lines\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk():
    command = [sys.executable, "-m", "sage_dfasy", "expand", "a(n+1) = 2*a(n)", "--terms", "1"]
    with open("/dev/full", "w") as full:
        finished = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert finished.returncode == 2 and re.fullmatch("dfasy: error: cannot write the result: .*\n", finished.stderr)


def test_plot(dfasy):
    pytest.importorskip("matplotlib")
    assert dfasy("expand", CATALAN, "--terms", "1", "--plot", "error.png").status == 0
    assert Path("error.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "words, cause",
    [
        ([], "examples:"),
        (["expnd"], "invalid choice"),
        (["expand", "--terms", "1"], "RECURRENCE"),
        (["expand", CATALAN], "a(0)"),
        (["expand", CATALAN, "--terms", "1,1,3"], "a(2)"),
        (["expand", CATALAN, "--terms", "1,,2"], "place 2"),
        (["expand", CATALAN, "--terms", "1,", "1"], "quotes"),
        (["expand", CATALAN, "--terms", "1", "--column", "2"], "--terms-file"),
        (["expand", CATALAN, "--terms-file", "absent.txt"], "absent.txt"),
        (["expand", CATALAN, "--terms", "1", "--order", "-1"], "at least 0"),
        (["expand", CATALAN, "--terms", "1", "--order", "three"], "not an integer"),
        (["expand", CATALAN, "--terms", "1", "--digits", "10000000000"], "limit"),
        (["expand", CATALAN, "--terms", "1", "--json", "--latex"], "not allowed"),
        (["expand", CATALAN, "--terms", "1", "--plot", "notes.txt"], ".png"),
        (["expand", CATALAN, "--terms", "1", "--plot", "absent/error.png"], "no such folder"),
        (["expand", CATALAN, "--guess", "--terms", "1"], "--guess"),
        (["expand", "a(n+1) = (a(n)", "--terms", "1"], "^"),
        (["prove", CATALAN, "--terms", "1"], "CLAIM"),
        (["verify"], "RECORDS"),
        (["verify", "absent.jsonl"], "absent.jsonl"),
        (["batch", "absent.jsonl", "--out", "results.jsonl"], "absent.jsonl"),
        (["batch", "cases.jsonl", "--out", "results.jsonl", "--timeout", "nan"], "positive"),
    ],
)
def test_mistakes_are_named(dfasy, words, cause):
    status, out, err = dfasy(*words)
    assert (status, out) == (2, "")
    assert cause in err and "Traceback" not in err


@pytest.mark.parametrize(
    "problem, status, message",
    [
        (UnsupportedError("why"), 3, "unsupported: why"),
        (KeyboardInterrupt, 130, "interrupted"),
        (SystemExit, 130, "interrupted"),
        (KeyError, 4, "not in your input: KeyError (sage_dfasy.cli.commands, line "),
    ],
)
def test_other_endings_do_not_read_as_disproved(dfasy, monkeypatch, problem, status, message):
    def fail(*_):
        raise problem

    monkeypatch.setattr(commands, "build_sequence", fail)
    finished = dfasy("prove", CATALAN, "a(n) > 0", "--terms", "1")
    assert finished.status == status and message in finished.err and finished.err.count("\n") == 1


def test_prove(dfasy):
    status, out, _ = dfasy("prove", CATALAN, "--terms", "1", "-a(n)<0", "--json")
    assert (status, json.loads(out)["status"]) == (0, "proved")
    status, out, _ = dfasy("prove", CATALAN, "a(n+1) < 3*a(n)", "--terms", "1", "--start", "1", "--json")
    assert (status, json.loads(out)["counterexample"]) == (1, 4)
    # The real part of (3+4i)^n comes ever closer to 5^n, and fails this claim only far beyond the limit.
    circling = ["a(n+2) = 6*a(n+1) - 25*a(n)", "a(n) < (1 - 1/10^30)*5^n", "--terms", "1,3", "--start", "1"]
    status, out, _ = dfasy("prove", *circling, "--limit", "100", "--json")
    assert (status, json.loads(out)["status"]) == (3, "undecided")


def test_verify(dfasy):
    record = json.loads(dfasy("prove", CATALAN, "a(n) > 0", "--terms", "1", "--json").out)
    for claim, status, verdict in (("a(n) > 0", 0, "line 1: confirmed"), ("a(n) > 1", 1, "line 1: not confirmed")):
        Path("records.jsonl").write_text(json.dumps(record | {"claim": claim}))
        finished = dfasy("verify", "records.jsonl")
        assert finished.status == status and finished.out.startswith(verdict)


@pytest.mark.parametrize("command", [[], ["expand"], ["prove"], ["batch"]], ids=str)
def test_examples_in_the_help_work(dfasy, command):
    pytest.importorskip("matplotlib")
    Path("b000108.txt").write_text(B_FILE)
    Path("A000172.seq").write_text(
        "%S A000172 1,2,10,56,346,2252\n%N A000172 a(n) = Sum_{k=0..n} binomial(n,k)^3.\n%O A000172 0,2\n"
    )
    records = re.findall(r"^  (\{.*)", dfasy("batch", "--help").out, re.M)
    Path("cases.jsonl").write_text("\n".join(records))
    examples = re.findall(r"^  dfasy (.*)", dfasy(*command, "--help").out, re.M)
    assert examples
    for example in examples:
        if "--scheduler" not in example:
            status, _, err = dfasy(*shlex.split(example))
            assert status == 0 and (not err or "2 ok, 1 proved" in err), example


def test_as_a_module_with_long_terms_from_a_pipe():
    command = [sys.executable, "-m", "sage_dfasy", "expand", "a(n+1) = 2*a(n)", "--terms-file", "-", "--json"]
    finished = subprocess.run(command, input="1" + "0" * 5000, capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")
    result = json.loads(finished.stdout, parse_int=Decimal)
    assert Decimal(result["terms"][0]["coefficient"]["re"]) == Decimal("1e5000")
