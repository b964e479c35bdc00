"""The commands of ``dfasy``. Their arguments are read in ``_dfasy.arguments``, before Sage starts."""

from __future__ import annotations

import json
import os
import re
import sys
import warnings
from argparse import Namespace
from typing import Any

from _dfasy.launcher import BAD_INPUT, DISPROVED, DONE, UNDECIDED

from .. import limits, progress
from ..batch.cases import build_sequence
from ..errors import DFAsyError, InputError
from ..sequence import PRecursiveSequence
from ..syntax.literals import read_literal
from ..tables.files import read_terms
from . import verify

_PICTURES = (".png", ".pdf", ".svg", ".eps", ".ps")


def run(options: Namespace) -> int:
    r"""
    Carry out a parsed command line and return the exit status.

    EXAMPLES::

        sage: from sage_dfasy.cli.commands import run
        sage: from argparse import Namespace
        sage: run(Namespace(command="verify", records="missing.jsonl"))
        dfasy: error: cannot read missing.jsonl: No such file or directory
        2
    """
    commands = {"theorem": _theorem, "expand": _expand, "prove": _prove, "check": _check}
    commands |= {"batch": _batch, "verify": _verify}
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        warnings.simplefilter("default", UserWarning)  # PYTHONWARNINGS must neither hide a remark nor raise it
        try:
            return commands[options.command](options)
        except DFAsyError as refusal:
            bad = isinstance(refusal, ValueError)
            _tell(f"{'error' if bad else 'unsupported'}: {refusal}")
            return BAD_INPUT if bad else UNDECIDED
        except MemoryError:
            _tell("out of memory")
            return UNDECIDED


def _tell(message: str) -> None:
    progress.clear()
    print(f"dfasy: {message}", file=sys.stderr)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    _tell(f"warning: {' '.join(str(message).split())}")


def _split_terms(text: str) -> list[str]:
    """Split the value of ``--terms``, as typed or as pasted from the OEIS or from a list."""
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "{}") or re.fullmatch(r"\([^()]*\)", text):
        text = text[1:-1]
    text = re.sub(r"(\.\.\.|…)$", "", text.strip()).strip().removesuffix(",")
    if "," not in text and all(read_literal(word) is not None for word in text.split()):
        return text.split()
    terms = [term.strip() for term in re.split(r",(?![^()]*\))", text)]
    if "" in terms:
        raise InputError(f"--terms has nothing in place {terms.index('') + 1}")
    return terms


def _sequence(options: Namespace) -> PRecursiveSequence:
    offset = options.offset
    terms: list[Any] = _split_terms(options.terms or "")
    if options.terms_file is not None:
        path = "/dev/stdin" if options.terms_file == "-" else options.terms_file
        terms, offset = read_terms(path, options.column, offset)
    return build_sequence(options.kind or "recurrence", options.equation, terms, offset or 0)


def _expansion_settings(options: Namespace) -> dict[str, Any]:
    """Return the arguments for ``asymptotics``."""
    prec = 53
    if options.digits is not None:
        limits.Limit("--digits", limits.PRECISION.most * 3 // 10).check(options.digits)
        prec = (10**options.digits).bit_length()
    limits.EXPANSION_ORDER.check(options.order)
    limits.START.check(abs(options.n0))
    return {"order": options.order, "n0": options.n0, "prec": prec, "method": options.method, "engine": options.engine}


def _print(sequence: PRecursiveSequence, result: Any, options: Namespace) -> None:
    if options.json:
        print(json.dumps(result.to_dict()))
    elif options.latex:
        print(result._latex_())
    else:
        print(f"{sequence}\n\n{result}")


def _check_picture_path(path: str) -> None:
    if not path.lower().endswith(_PICTURES):
        raise InputError(f"--plot needs a file name that ends in one of {', '.join(_PICTURES)}, not {path!r}")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"cannot write {path}: there is no such folder")


def _theorem(options: Namespace) -> int:
    sequence = _sequence(options)
    settings = {name: getattr(options, name) for name in ("order", "n0", "digits", "stirling", "seconds")}
    theorem = sequence.theorem(**settings)
    print(theorem.oeis() if options.oeis else theorem._latex_() if options.latex else f"{sequence}\n\n{theorem}")
    return DONE


def _expand(options: Namespace) -> int:
    settings = _expansion_settings(options)
    if options.plot is not None:
        _check_picture_path(options.plot)
    sequence = _sequence(options)
    expansion = sequence.asymptotics(**settings)
    _print(sequence, expansion, options)
    if options.plot is not None:
        sys.stdout.flush()
        picture = expansion.plot()
        try:
            picture.save(options.plot)
        except OSError as failure:
            raise InputError(f"cannot write {options.plot}: {failure.strerror}") from None
    return DONE


def _prove(options: Namespace) -> int:
    sequence = _sequence(options)
    proof = sequence.prove(options.claim, start=options.start, limit=options.limit, seconds=options.seconds)
    _print(sequence, proof, options)
    return {"proved": DONE, "disproved": DISPROVED, "undecided": UNDECIDED}[proof.status]


def _check(options: Namespace) -> int:
    if options.entries:
        from . import check

        return check.run(options, _tell)
    sequence = _sequence(options)
    verdict = sequence.check(options.line, seconds=options.seconds)
    print(json.dumps(verdict.to_dict()) if options.json else f"{sequence}\n\n{verdict}")
    return {"refuted": DISPROVED, "undecided": UNDECIDED}.get(verdict.status, DONE)


def _batch(options: Namespace) -> int:
    from ..batch.driver import run_batch

    summary = run_batch(
        options.cases,
        options.out,
        _expansion_settings(options),
        timeout=options.timeout,
        jobs=options.jobs,
        scheduler=options.scheduler,
        retry=options.retry,
    )
    _tell(summary)
    return DONE


def _verify(options: Namespace) -> int:
    return verify.run(options.records)
