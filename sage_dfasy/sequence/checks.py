"""The method of a sequence that checks a published line."""

from __future__ import annotations

import re
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from .. import limits
from ..deadlines import time_limit
from ..errors import DFAsyError, InputError, TimeLimitError, UnsupportedError, warn
from ..progress import guarded
from ..results import Verdict
from .statements import Statements

_OFFSET = re.compile(
    r"(?i)[,;(\[]? *\b(?:for|with|using|assuming) (?:an? |the )?offset(?: of)? ?=? ?(-?\d{1,6})\b[,:)\]]?"
)


class Checks(Statements):
    """The part of ``PRecursiveSequence`` that judges what others wrote."""

    @guarded
    def check(self, line: Any, *, seconds: Any = None) -> Verdict:
        r"""
        Decide whether a published line is true of this sequence.

        INPUT:

        - ``line`` -- text: an asymptotic formula such as ``"a(n) ~ c*8^n/n, where c = 0.3675..."``, a limit, a
          recurrence, a generating function, a formula for the terms, or a claim as for :meth:`prove`

        - ``seconds`` -- (optional) a time limit, at which the line is left undecided

        OUTPUT: a :class:`Verdict`. A line that is not understood raises a ``DFAsyError``. See ``docs/checking.md``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: motzkin = catalog.motzkin()
            sage: motzkin.check("a(n) ~ 3^(n+3/2)/(2*sqrt(Pi)*n^(3/2)) * (1 - 39/(16*n))").status
            'proved'
            sage: motzkin.check("G.f.: (1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2)").status
            'proved'
            sage: motzkin.check("a(n) ~ 3^(n+1/2)/(2*sqrt(Pi)*n^(3/2))").reason
            'the index is shifted: the formula is that of a(n-1), as for another offset; ...'
        """
        from ..checking.judgements import Judgement

        if not isinstance(line, str):
            raise InputError(f"a line must be text, not an object of type {type(line).__name__}")
        limits.LINE.check(len(line))
        try:
            with time_limit(seconds):
                judgement = self._judge(line)
        except TimeLimitError as expiry:
            judgement = Judgement("undecided", str(expiry))
        return Verdict(line, judgement, self._assumptions)

    def _judge(self, line: str) -> Any:
        from ..checking.judgements import Judgement, of_all
        from ..syntax.definitions import split_statements

        if stated := _OFFSET.search(line):
            shift = self.offset - int(stated[1])
            judgement = self._with_offset(shift)._judge(_OFFSET.sub(lambda match: " " * len(match[0]), line))
            if judgement.status == "refuted" and shift:
                return Judgement("undecided", f"the line speaks of another offset, for which {judgement.reason}")
            return replace(judgement, reason=f"{judgement.reason}, with the offset {stated[1]} that the line states")
        try:
            return self._judge_statement(line)
        except TimeLimitError:
            raise
        except DFAsyError as refusal:
            sentences = [line[start:stop] for start, stop in split_statements(line)]
            parts = [self._judge_if_understood(sentence) for sentence in sentences] if sentences[1:] else []
            if not any(parts):
                raise
            unread = Judgement("undecided", f"only a part of the line is understood: {str(refusal).splitlines()[0]}")
            return of_all([part or unread for part in parts])

    def _judge_if_understood(self, sentence: str) -> Any:
        with suppress(InputError, UnsupportedError):
            return self._judge_statement(sentence)

    def _with_offset(self, shift: int) -> Checks:
        from ..operators.sequences import shifted

        exact = shifted(self._exact, shift, self.offset - shift)
        return (
            self._from_reading(replace(self._reading, exact=exact, equation=None, function=None), self._assumptions)
            if shift
            else self
        )

    @cached_property
    def _operand(self) -> Any:
        from ..proofs.propositions.operands import Operand

        return Operand(self._constants, self._factor)

    def _judge_statement(self, line: str) -> Any:
        from ..checking.asymptotics import check_asymptotic_line
        from ..checking.definitions import check_definition
        from ..checking.judgements import Judgement
        from ..reading.asymptotic_formulas import read_asymptotic_line
        from ..syntax.asymptotics import MARKERS
        from ..syntax.definitions import split_statements
        from ..syntax.headings import has_heading

        names, _ = self._names(None)
        if MARKERS.search(line) and not has_heading(line):
            if not self._exact.is_real():
                raise UnsupportedError("asymptotic formulas are only checked for real sequences")
            read = read_asymptotic_line(line, names)
            for message in read.warnings:
                warn(message)
            judgement = check_asymptotic_line(read, self._operand, self._right_line)
            if judgement.status == "refuted" and read.doubts:  # such as "up to a constant factor"
                return Judgement("undecided", f"{read.doubts[0]}; without them, {judgement.reason}")
            return judgement
        if len(split_statements(line)) > 1:
            raise UnsupportedError("the line has several statements")
        if not has_heading(line) and not re.search(rf"\b(?:{'|'.join(names)}) ?[(\[_]", line):
            raise UnsupportedError(f"the line mentions neither {names[0]}(n) nor a generating function")
        try:
            return check_definition(line, self._provenance())
        except TimeLimitError:
            raise
        except DFAsyError as refusal:
            with suppress(InputError, UnsupportedError):
                return self._judge_claim(line)
            raise refusal from None

    def _judge_claim(self, line: str) -> Any:
        """Judge an identity or an inequality. One without a range may be meant from a later index."""
        from ..checking.definitions import LATEST_START
        from ..checking.judgements import Judgement

        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            proof = self.prove(line)
            if (
                proof.status == "disproved"
                and not re.search(r"\b\w ?(?:[>≥]|\\ge)", line)
                and proof.counterexample is not None
            ):
                later = self.prove(f"eventually {proof.claim}", start=proof.start)
                if later.status != "disproved" and proof.counterexample <= self.offset + LATEST_START:
                    proof = later if later.status == "undecided" or later.start <= self.offset + LATEST_START else proof
        if proof.status == "undecided" or set(proof.assumptions) - set(self._assumptions):
            return Judgement("undecided", proof.reason or f"the line is {proof.status} only if {proof.assumptions[-1]}")
        if proof.status == "proved":
            return Judgement("proved", f"the line holds; its range is n >= {proof.start}")
        reason = f"the line fails at n = {proof.counterexample}"
        return (
            Judgement("undecided", f"{remarks[0].message}; without them, {reason}")
            if remarks
            else Judgement("refuted", reason)
        )

    def _right_line(self, order: int) -> str | None:
        """Return the asymptotic formula of the sequence, with correction terms if the ``order`` exceeds 1."""
        from ..output.statements.theorems import write_oeis
        from ..output.text import to_oeis

        with suppress(InputError, UnsupportedError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            theorem = self.theorem(max(order, 1), n0=50, stirling=None)
            return to_oeis(write_oeis(theorem._statement, 20, corrections=order > 0))
        return None
