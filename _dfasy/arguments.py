"""The grammar of the command line."""

from __future__ import annotations

import argparse
import math
import os
import re
from collections.abc import Callable
from typing import Any, NoReturn

_OVERVIEW = """\
examples:
  dfasy theorem "a(n) = Sum_{k=0..n} binomial(n,k)^3"
  dfasy expand "(n+2)*a(n+1) = (4*n+2)*a(n)" --terms 1
  dfasy prove "(n+2)*a(n+1) = (4*n+2)*a(n)" "a(n+1) < 4*a(n)" --terms 1
  dfasy check A000172.seq
  dfasy batch cases.jsonl --out results.jsonl
  dfasy verify results.jsonl

"dfasy COMMAND --help" has more. Results go to standard output, progress and
warnings to standard error.

exit status:
  0 done or proved    1 disproved, refuted or not confirmed    2 bad input
  3 undecided or unsupported    4 a fault in dfasy    130 interrupted"""

_THEOREM = """\
examples:
  dfasy theorem "a(n) = Sum_{k=0..n} binomial(n,k)^3"
  dfasy theorem "(n+2)*a(n+1) = (4*n+2)*a(n)" --terms 1 --order 5 --n0 20 --latex
  dfasy theorem "E.g.f.: exp(x/(1-x))" --stirling --oeis"""

_EXPAND = """\
examples:
  dfasy expand "(n+2)*a(n+1) = (4*n+2)*a(n)" --terms 1 --order 5 --n0 20
  dfasy expand "a(n) = a(n-1) + (n-1)*a(n-2)" --terms 1,1 --digits 30 --json
  dfasy expand "a(n) = a(n-1) + a(n-2)" --terms -1,2 --offset -1 --latex
  dfasy expand "a(n) = Sum_{k=0..n} binomial(n,k)^3"
  dfasy expand "G.f.: (1 - sqrt(1-4*x))/(2*x)"
  dfasy expand --egf "exp(x/(1-x))"
  dfasy expand --diagonal "1/(1 - x - y - x*y)"
  dfasy expand --ode "(1-4*z)*f'(z) = 2*f(z)" --terms 1 --plot error.png
  dfasy expand --algebraic "y = 1 + z*y^2" --terms 1,1
  dfasy expand --guess --terms-file b000108.txt"""

_PROVE = """\
examples:
  dfasy prove "(n+2)*a(n+1) = (4*n+2)*a(n)" "a(n+1) < 4*a(n)" --terms 1
  dfasy prove "a(n) = n*a(n-1) + (-1)^n" log-convex --terms 1 --start 3 --json
  dfasy prove "a(n) = Sum_{k=0..n} n!/k!" "a(n) < 3*n!"
  dfasy prove --guess positive --terms-file b000108.txt

exit status: 0 proved, 1 disproved, 2 bad input, 3 undecided or unsupported"""

_CHECK = """\
An ENTRY is a file in the OEIS's internal format or in JSON, a folder of .seq
and .json files, or - for standard input.

examples:
  dfasy check "a(n) = binomial(2*n, n)" "a(n) ~ 4^n/sqrt(Pi*n)"
  dfasy check "a(n) = a(n-1) + a(n-2)" "G.f.: x/(1 - x - x^2)" --terms 0,1
  dfasy check A000172.seq
  dfasy check entries/ --json --jobs 2 --out results.jsonl

exit status: 0 nothing is refuted, 1 a line is refuted, 2 bad input,
3 the line is undecided, or an entry could not be checked"""

_BATCH = """\
CASES has one JSON object a line. One with a "claim" is proved, others are expanded:
  {"id": "catalan", "text": "(n+2)*a(n+1) = (4*n+2)*a(n)", "terms": [1]}
  {"id": "fibonacci", "recurrence": [[1], [1], [-1]], "terms": [1, 1], "claim": "a(n) > 0"}
  {"id": "franel", "definition": "a(n) = Sum_{k=0..n} binomial(n,k)^3"}
In place of "definition" there may be "gf", "egf", "diagonal", "ode" or "algebraic".

After an interruption, run the same command again: finished cases are skipped.

examples:
  dfasy batch cases.jsonl --out results.jsonl --jobs 2 --order 5
  dfasy batch cases.jsonl --out results.jsonl --order 5 --retry --timeout 600
  dfasy batch cases.jsonl --out results.jsonl --scheduler tcp://127.0.0.1:8786"""

_VERIFY = """\
examples:
  dfasy verify results.jsonl

exit status: 0 all confirmed, 1 one is not confirmed or is unreadable, 2 bad input"""

# argparse takes "-1,2" or "-a(n)<0" for an option. Such words are marked with a character that no argument can hold.
_MARK = "\0"
_LONGEST_TIMEOUT = 10**8  # seconds; the system's timers overflow not far beyond


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # Abbreviations would turn ambiguous, and break scripts, as soon as an option is added.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and " --" not in message:
            message += " (put quotes around a recurrence, a claim or a list of terms that has spaces)"
        self.exit(2, f'{self.prog}: error: {message.replace(_MARK, "")}\nSee "{self.prog} --help".\n')


def _text(word: str) -> str:
    return word.removeprefix(_MARK)


def _integer(least: int | None = None) -> Callable[[str], int]:
    def read(word: str) -> int:
        try:
            value = int(_text(word))
        except ValueError:
            raise argparse.ArgumentTypeError(f"{_text(word)[:40]!r} is not an integer") from None
        if least is not None and value < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}, not {value}")
        return value

    return read


def _seconds(word: str) -> float:
    try:
        value = float(_text(word))
    except ValueError:
        value = math.nan
    if not value > 0:
        raise argparse.ArgumentTypeError(f"{_text(word)[:40]!r} is not a positive number of seconds")
    return min(value, _LONGEST_TIMEOUT)


def _add_sequence(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "equation",
        nargs="?",
        type=_text,
        metavar="RECURRENCE",
        help="or a definition: a sum, a closed form, 'G.f.: ...'; as you would write it; none with --guess",
    )
    group = parser.add_argument_group("the sequence")
    terms = group.add_mutually_exclusive_group()
    terms.add_argument(
        "--terms", type=_text, metavar="A,B,...", help="the first terms, such as -1,2,3/4; a definition needs none"
    )
    terms.add_argument("--terms-file", type=_text, metavar="FILE", help="an OEIS b-file, another table, or a list")
    group.add_argument("--column", type=_text, metavar="C", help="the column of terms: its number from 1, or its name")
    group.add_argument("--offset", type=_integer(), metavar="K", help="index of the first term (default: 0)")
    kinds = group.add_mutually_exclusive_group()
    for kind, meaning in (
        ("ode", "RECURRENCE is a differential equation for the generating function"),
        ("algebraic", "RECURRENCE is an algebraic equation for the generating function"),
        ("gf", "RECURRENCE is the generating function"),
        ("egf", "RECURRENCE is the exponential generating function"),
        ("diagonal", "RECURRENCE is a rational function, whose diagonal is meant"),
        ("guess", "guess the recurrence from the terms; the result is then conditional"),
    ):
        kinds.add_argument(f"--{kind}", dest="kind", action="store_const", const=kind, help=meaning)


def _add_order(parser: argparse.ArgumentParser) -> Any:
    add = parser.add_argument_group("the expansion").add_argument
    add("--order", type=_integer(0), default=3, metavar="R", help="relative error about n^-R (default: 3)")
    add("--n0", type=_integer(), default=10, metavar="N", help="the bound holds for all n >= N (default: 10)")
    return add


def _add_theorem(parser: argparse.ArgumentParser) -> None:
    add = _add_order(parser)
    add("--digits", type=_integer(1), default=10, metavar="D", help="of a constant with no proved form (default: 10)")
    add("--stirling", action=argparse.BooleanOptionalAction, help="write (n/e)^n, or keep n!")
    add("--seconds", type=_seconds, metavar="S", help="a time limit")
    formats = parser.add_argument_group("the output").add_mutually_exclusive_group()
    formats.add_argument("--latex", action="store_true", help="print LaTeX")
    formats.add_argument("--oeis", action="store_true", help="print the leading term as a line for the OEIS")


def _add_expansion(parser: argparse.ArgumentParser) -> None:
    add = _add_order(parser)
    add("--digits", type=_integer(1), metavar="D", help="decimal digits in the coefficients (default: 53 bits)")
    add("--method", choices=("auto", "singularity", "recurrence"), default="auto", help="(default: auto)")
    add("--engine", choices=("builtin", "ore_algebra"), default="builtin", help="(default: builtin)")


def _add_formats(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("the output")
    formats = group.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print one line of JSON")
    formats.add_argument("--latex", action="store_true", help="print LaTeX")
    return group


def _add_batch(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("cases", type=_text, metavar="CASES", help="a JSON Lines file")
    add("--out", type=_text, required=True, metavar="RESULTS", help="a new file, one to resume, or - to print")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=_integer(1), metavar="J", help="local processes (default: one for each core)")
    where("--scheduler", type=_text, metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--timeout", type=_seconds, default=60.0, metavar="S", help="seconds for each case (default: 60)")
    add("--retry", action="store_true", help="run again the cases that timed out or crashed")
    _add_expansion(parser)


def _add_check(parser: argparse.ArgumentParser) -> None:
    _add_sequence(parser)
    add = parser.add_argument
    add(
        "others",
        nargs="*",
        type=_text,
        metavar="LINE",
        help="an asymptotic formula, a limit or a definition; or more entries",
    )
    add("--json", action="store_true", help="print one line of JSON for each line that is checked")
    add("--seconds", type=_seconds, metavar="S", help="a time limit, at which a single LINE is undecided")
    group = parser.add_argument_group("for entries")
    where, add = group.add_mutually_exclusive_group().add_argument, group.add_argument
    where("--jobs", type=_integer(1), metavar="J", help="local processes (default: one for each core)")
    where("--scheduler", type=_text, metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--timeout", type=_seconds, default=120.0, metavar="S", help="seconds for each entry (default: 120)")
    add("--out", type=_text, metavar="RESULTS", help="a file that keeps the results, and from which a run resumes")
    add("--retry", action="store_true", help="run again the entries that timed out or crashed")


def _split_check(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    """Tell entries from a definition with a line."""
    operands = [*filter(None, [options.equation]), *options.others]
    is_file = [word == "-" or word.lower().endswith((".seq", ".json")) or os.path.exists(word) for word in operands]
    options.entries = operands if any(is_file) and not options.kind else []
    own = ("terms", "terms_file", "offset", "seconds") if options.entries else ("jobs", "scheduler", "out")
    if stray := next((name for name in own if getattr(options, name) is not None), None):
        parser.error(f"--{stray.replace('_', '-')} is not for {'entries' if options.entries else 'a single LINE'}")
    if options.out == "-":
        parser.error("--out needs a file; for JSON on standard output, use --json")
    if not options.entries:
        if len(operands) != 2 - (options.kind == "guess"):
            parser.error("give a DEFINITION and a LINE, each in quotes, or the files of OEIS entries")
        options.equation, options.line = [None, *operands][-2:]


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata  # slow to import

        try:
            print("dfasy", metadata.version("sage-dfasy"))
        except metadata.PackageNotFoundError:
            print("dfasy (run from its source folder)")
        parser.exit()


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """Return the parser of the whole command, and those of its subcommands by name."""
    whole = _Parser(
        prog="dfasy",
        description="Asymptotic expansions of P-recursive sequences, with proved error bounds.",
        epilog=_OVERVIEW,
    )
    whole.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = whole.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, operands: str, summary: str, examples: str) -> argparse.ArgumentParser:
        usage = f"dfasy {name} {operands} [options]"
        parser = commands.add_parser(name, usage=usage, help=summary, description=summary, epilog=examples)
        parser.set_defaults(command=name)
        return parser

    theorem = command("theorem", "DEFINITION [--terms A,B,...]", "State the asymptotics as a paper would.", _THEOREM)
    _add_sequence(theorem)
    _add_theorem(theorem)

    expand = command("expand", "RECURRENCE [--terms A,B,...]", "Expand a sequence, with an error bound.", _EXPAND)
    _add_sequence(expand)
    _add_expansion(expand)
    _add_formats(expand).add_argument(
        "--plot", type=_text, metavar="FILE", help="also draw the true error against the bound (.png, .pdf, .svg)"
    )

    prove = command("prove", "RECURRENCE CLAIM [--terms A,B,...]", "Prove or disprove an inequality for all n.", _PROVE)
    _add_sequence(prove)
    prove.add_argument("claim", type=_text, metavar="CLAIM", help='such as "a(n+1) < 4*a(n)" or log-convex')
    prove.add_argument("--start", type=_integer(), metavar="N", help="claim it for n >= N (default: where defined)")
    prove.add_argument("--limit", type=_integer(1), metavar="N", help="raise the limit named by an undecided result")
    prove.add_argument("--seconds", type=_seconds, metavar="S", help="a time limit, at which the claim is undecided")
    _add_formats(prove)

    operands = "DEFINITION LINE [--terms A,B,...] [options]\n       dfasy check ENTRY ..."
    _add_check(command("check", operands, "Check a published formula, or whole OEIS entries.", _CHECK))

    _add_batch(command("batch", "CASES --out RESULTS", "Run a file of cases in parallel, resumably.", _BATCH))

    verify = command("verify", "RECORDS", "Confirm stored results by computing them anew.", _VERIFY)
    verify.add_argument(
        "records", type=_text, metavar="RECORDS", help="what --json or batch wrote; - for standard input"
    )
    return whole, dict(commands.choices)


def _marked(words: list[str]) -> list[str]:
    """Mark the words that start with a minus sign and are mathematics."""
    return [
        _MARK + word if re.match(r"-[^-]", word) and (before == "--terms" or not word[1:].isalpha()) else word
        for before, word in zip(["", *words], words)
    ]


def parse(words: list[str]) -> argparse.Namespace:
    """Return the options; or print help or a complaint, and exit."""
    whole, commands = _parsers()
    if not words:
        whole.exit(2, whole.format_help())
    if words[0] not in commands:
        return whole.parse_args(words)
    parser = commands[words[0]]
    options = parser.parse_intermixed_args(_marked(words[1:]))
    if options.command == "check":
        _split_check(parser, options)
    if options.command in ("batch", "verify") or getattr(options, "entries", None):
        return options
    if options.column is not None and options.terms_file is None:
        parser.error("--column needs --terms-file")
    if options.kind != "guess" and options.equation is None:
        needed = "both a RECURRENCE and a CLAIM" if options.command == "prove" else "a RECURRENCE"
        parser.error(f"give {needed}, or --guess to find the recurrence from the terms")
    if options.kind == "guess" and options.equation is not None:
        parser.error("--guess works from the terms alone: leave out either it or the RECURRENCE")
    if options.kind == "guess" and options.terms is None and options.terms_file is None:
        parser.error("--guess needs --terms or --terms-file")
    return options
