"""Decide a proposition: first terms, then the signs for large ``n``, then everything in between (Lemma 16.5)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sage.rings.rational_field import QQ

from ... import limits
from ...arithmetic.balls import RealBall
from ...deadlines import time_limit
from ...errors import InputError, TimeLimitError, UnsupportedError
from ...progress import report
from ...reading.propositions import Proposition
from ...series.functions import NeedsModulus
from ...series.signs import ANY
from ...syntax.trees import COMPARISONS, Node
from ..decisions import undecided_because
from ..driver import BLIND_LIMIT, DEFAULT_LIMIT
from .comparisons import DEPTHS, Comparer, Finding
from .logic import assertions, comparisons, necessary, truth
from .operands import Binder, Operand
from .points import Checker, Unclear
from .resolutions import Resolution, obstacle

_FIRST = 32  # indices checked before anything is expanded
_PATIENCE = 1500  # terms checked before a longer expansion is tried
_BRIEF = 100  # the same, where only the error of an expansion is in the way
_STEPS = 4000  # ranges tried with one set of expansions
_LONGEST_INDEX = 4000  # bits


def resolve(
    claim: Proposition,
    operands: Mapping[str, Operand],
    offset: int,
    start: int | None = None,
    limit: int | None = None,
    seconds: Any = None,
    is_blind: bool = True,
) -> Resolution:
    r"""
    Decide a proposition. One without terms starts at ``offset`` or later. After ``seconds``, it is undecided.

    With ``is_blind``, many terms are checked even where nothing says that they will decide it.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.propositions.driver import Operand, resolve
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: claim = read_proposition("a(n)^(1/n) < 3.9", ["a"])
        sage: found = resolve(claim, {"a": Operand(catalog.catalan()._constants)}, 0)
        sage: found.status, found.start, found.stop
        ('disproved', 1, 374)
    """
    for name, operand in operands.items():
        if not operand.sequence.is_real() or not (operand.factor is None or operand.factor.is_positive()):
            raise UnsupportedError(f"inequalities need real sequences, but {name} is defined with non-real numbers")
    plain = {id(operand): replace(operand, analytic=(), computations={}) for operand in operands.values()}
    prover = _Prover(
        claim, Binder({name: plain[id(one)] for name, one in operands.items()}, offset), start, limit, is_blind
    )
    try:
        with time_limit(seconds):
            found = prover.run()
            if found.status == "undecided" and any(operand.analytic for operand in operands.values()):
                conditional = _Prover(claim, Binder(operands, offset), start, limit, False).run()
                return found if conditional.status == "undecided" else conditional
            return found
    except TimeLimitError as expiry:
        return prover.undecided(str(expiry), "seconds")
    except Unclear as tie:
        return prover.undecided(str(tie), None)


class _Failure(Exception):
    """The least counterexample is at ``reached``."""


class _Prover:
    """The claim holds for ``start <= n < reached``. One that is only to hold eventually moves ``start``."""

    def __init__(
        self, claim: Proposition, binder: Binder, start: int | None, limit: int | None, is_blind: bool
    ) -> None:
        self.is_blind = is_blind
        self.claim, self.binder, self.given_start, self.given_limit = claim, binder, start, limit
        self.origin = self.start = self.reached = binder.offset if start is None else start
        self.first_failure: int | None = None
        self.skipped: list[tuple[int, int]] = []  # ranges that expansions decided
        self.classes: list[dict[Node, Finding]] = []  # by residue
        self.comparer: Comparer | None = None
        self.checker: Checker | None = None
        self.by_terms = True
        self.values: list[tuple[Node, RealBall]] = []
        self.needs_depth = False

    def _prepare(self) -> Checker:
        self.tree = self.binder(self.claim.tree)
        checker, start = Checker(self.tree, self.binder.operands, self.binder.constants), self.given_start
        if start is None:
            first = self.binder.first_index(self.tree)
            undefined = [n for n, verdict in checker.verdicts(first, first + 3 * _FIRST // 2) if verdict is None]
            if undefined and undefined[-1] >= first + _FIRST and not self.claim.eventually:
                raise self._undefined(checker, undefined[-1])
            start = max([first, *(n + 1 for n in undefined if n < first + _FIRST)])
            lowest = max(self.binder.offset, min(map(self.binder.first_index, assertions(self.tree))))
            while start > lowest and checker.is_meaningful(start - 1):  # a case that needs none of the missing terms
                start -= 1
            checker.equalities = []
        self.origin = self.start = self.reached = start
        limit = self.given_limit
        if limit is None and any(start - one.sequence.offset > 10**6 for one in self.binder.operands.values()):
            limit = start - 1
        self.limit = max(start, 0) + DEFAULT_LIMIT if limit is None else limit
        self.blind_limit = max(start, 0) + BLIND_LIMIT if limit is None else limit
        self.comparer = Comparer(self.binder, start)
        return checker

    def _undefined(self, checker: Checker, index: int) -> InputError:
        return InputError(f"the claim is undefined at n = {index}, where it has {checker.cause}; give a later start")

    def _fail(self, first: int, last: int) -> None:
        """Note that the claim fails at two indices, and at none before ``first`` that was not noted."""
        if not self.claim.eventually:
            self.reached = first
            raise _Failure
        self.first_failure = first if self.first_failure is None else self.first_failure
        self.start, self.skipped = last + 1, []

    def _check(self, stop: int) -> None:
        """Go on with terms up to ``stop``, within the limit."""
        assert self.checker is not None
        for n, verdict in self.checker.verdicts(self.reached, min(stop, self.limit + 1)):
            if verdict is None and not self.claim.eventually:
                raise self._undefined(self.checker, n)
            if verdict is None:
                self.start, self.skipped = n + 1, []
            elif not verdict:
                self.values = self.values or list(self.checker.values.items())
                self._fail(n, n)
            self.reached = n + 1

    def run(self) -> Resolution:
        self.checker = self._prepare()
        try:
            self._check(self.start + _FIRST)
            for level in range(len(DEPTHS)):
                self._study(level)
                if self._is_refuted() and self.first_failure is not None:
                    return self._resolution("disproved", self.first_failure)
                if self._sweep(_PATIENCE, level + 1 < len(DEPTHS)):
                    return self._resolution("proved", self.reached)
                if not self.needs_depth and not self._cancels():
                    break
            eventually = self._truths(None, None)
            is_promising = all(eventually) or self._is_refuted()
            blind = (self.blind_limit + 1 - self.reached) * self.is_blind
            if self._cancels() and self.given_limit is None:
                blind = min(blind, 2 * _BRIEF)  # each tie takes an exact proof
            if self._sweep(self.limit if is_promising else blind):
                return self._resolution("proved", self.reached)
        except _Failure:
            return self._disproof()
        if self._is_refuted() and self.first_failure is not None:
            return self._resolution("disproved", self.first_failure)
        return self.undecided(*obstacle(self.classes, eventually, self._is_refuted(), self._threshold()))

    def _study(self, level: int) -> None:
        """Expand each comparison on each class, or expand further those that need it."""
        assert self.comparer is not None
        modulus = len(self.classes) or math.lcm(*(node.value[0] for node in self.tree.find("congruence")))
        earlier = self.classes
        while True:
            try:
                limits.CLASSES.check(modulus)
                self.classes = [self._on_class(modulus, r, level, earlier) for r in range(modulus)]
                return
            except NeedsModulus as finer:
                if finer.modulus > limits.CLASSES.most:
                    failed = Finding(obstacle=finer)
                    self.classes = [dict.fromkeys(comparisons(self.tree, r), failed) for r in range(modulus)]
                    return
                modulus, earlier = finer.modulus, []

    def _on_class(
        self, modulus: int, residue: int, level: int, earlier: list[dict[Node, Finding]]
    ) -> dict[Node, Finding]:
        assert self.comparer is not None
        found = {}
        for relation in dict.fromkeys(comparisons(self.tree, residue)):
            own = earlier[residue][relation] if earlier else None
            if own is None or own.cancels or (self.needs_depth and own.envelopes):
                longer = self.comparer.study(relation, modulus, residue, level)
                own = own if own and len(own.eventually) < len(longer.eventually) else longer
            found[relation] = own
        return found

    def _truths(self, low: int | None, high: int | None, with_error: bool = True) -> list[bool | None]:
        """Return the truth on each class, in a range or, without ``low``, for large ``n``."""
        modulus, result = len(self.classes), []
        for residue, own in enumerate(self.classes):

            def signs(relation: Node, own: dict[Node, Finding] = own) -> frozenset[int]:
                if relation not in own:
                    return ANY
                return own[relation].eventually if low is None else own[relation].signs(low, high, with_error)

            is_absent = low is not None and high is not None and low + (residue - low) % modulus > high
            result.append(is_absent or truth(self.tree, residue, signs))
        return result

    def _cancels(self) -> bool:
        """Tell whether the claim is open for large ``n``, and longer expansions may change that."""
        truths = self._truths(None, None)
        return any(x.cancels for own, value in zip(self.classes, truths) if value is None for x in own.values())

    def _is_refuted(self) -> bool:
        """Tell whether the claim is proved to fail infinitely often."""
        for residue, own in enumerate(self.classes):
            for relation in necessary(self.tree, residue):
                wrong = [sign for sign in (1, -1) if not COMPARISONS[relation.value[0]](sign, 0)]
                envelopes = own[relation].envelopes if relation in own else ()
                if len(envelopes) == 1 and any(map(envelopes[0].is_often, wrong)):
                    return True
        return False in self._truths(None, None)

    def _threshold(self) -> int | None:
        """Return an index from which the expansions prove the claim."""
        index = max(self.reached, 2)
        while all(self._truths(None, None)) and index.bit_length() < _LONGEST_INDEX:
            if all(self._truths(index, None)):
                return index
            index *= 2 if index < 2**40 else index
        return None

    def _sweep(self, budget: int, may_deepen: bool = False) -> bool:
        """Advance by ranges that the expansions decide, and by up to ``budget`` terms. Tell whether all is decided."""
        holds, step, block, self.needs_depth = all(self._truths(None, None)), QQ(1) / 2, 4, False
        is_blind = not any(one.envelopes or one.known != ANY for own in self.classes for one in own.values())
        for _ in range(_STEPS):
            low = self.reached
            if holds and all(self._truths(low, None)):
                return True
            if low.bit_length() > _LONGEST_INDEX or (self.first_failure is not None and self._is_refuted()):
                break
            report("searching for a counterexample")
            width = int(max(low, 0) * step)
            is_near = low <= self.limit
            truths = self._truths(low, low + width)
            if None not in truths and (False not in truths or not is_near or self.claim.eventually):
                self._skip(truths, low + width)
                step, block = step * 3 / 2, 4
            elif width > (8 if is_near else 0) and not is_blind and None in truths:
                step /= 3
            else:
                self.needs_depth |= None in truths and None not in self._truths(low, low, with_error=False)
                is_due = may_deepen and (self._cancels() or (self.needs_depth and block > _BRIEF))
                if not is_near or budget <= 0 or is_due:
                    break
                self._check(low + min(block, budget))
                budget, block = budget - block, min(2 * block, max(64, low // 4))
                step = max(step, QQ(16) / max(self.reached, 16))
        return False

    def _skip(self, truths: list[bool | None], high: int) -> None:
        """Pass a range on each class of which the truth is known."""
        low, modulus = self.reached, len(truths)
        failing = [residue for residue, value in enumerate(truths) if not value]
        if failing:
            first = min(low + (residue - low) % modulus for residue in failing)
            self._note_skipped(first)
            self.by_terms &= self.first_failure is not None
            self._fail(first, max(high - (high - residue) % modulus for residue in failing))
            self.reached = self.start
        self._note_skipped(high + 1)

    def _note_skipped(self, stop: int) -> None:
        if stop > self.reached:
            joined = self.skipped and self.skipped[-1][1] == self.reached
            self.skipped.append((self.skipped.pop()[0] if joined else self.reached, stop))
            self.reached = stop

    def _disproof(self) -> Resolution:
        """Where a conjecture only showed the way to a counterexample, terms do without it."""
        stop, is_conditional = self.reached, self.comparer is not None and self.comparer.conjecturer.values
        if is_conditional and self.skipped and stop <= min(self.blind_limit, self.limit):
            self.reached, self.skipped, self.by_terms = self.skipped[0][0], [], True
            with suppress(_Failure):
                self._check(stop + 1)
        return self._resolution("disproved", self.reached)

    def _resolution(self, status: str, stop: int, reason: str | None = None) -> Resolution:
        skipped = [(low, high) for low, high in self.skipped if low < stop]
        if status == "proved":
            stop = skipped.pop()[0] if skipped and skipped[-1][1] == stop else stop
        start = self.start if status == "proved" else self.origin
        is_used = status != "disproved" or bool(skipped) or not self.by_terms or self.claim.eventually
        return Resolution(
            status,
            self.claim,
            self.checker.tree if self.checker else None,
            self.binder,
            stop,
            start,
            classes=self.classes if is_used else [],
            skipped=skipped,
            equalities=[n for n in self.checker.equalities if n >= start] if self.checker else [],
            conjectures=self.comparer.conjecturer.conjectures if self.comparer and is_used else [],
            values=self.values if self.by_terms else [],
            by_terms=self.by_terms,
            moved=start > self.origin,
            reason=reason,
        )

    def undecided(self, cause: str, remedy: str | None) -> Resolution:
        reached = self.reached if self.first_failure is None else self.first_failure
        return self._resolution("undecided", reached, undecided_because(cause, reached, remedy))
