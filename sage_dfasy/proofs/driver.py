"""Decide a claim: first terms, then the signs for large ``n``, then everything in between."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from ..analysis import Analysis
from ..arithmetic.algebraic import Algebraic
from ..deadlines import time_limit
from ..errors import InputError, TimeLimitError, UnsupportedError
from ..operators.terms import ExactSequence
from ..progress import report
from ..reading.claims import Claim
from .decisions import Decision, reason_undecided, undecided_because
from .eventual import Branch, branches_of, signs_are_known
from .expressions import Translator
from .finite_ranges import Checker
from .sources import EFFORTS, Source
from .summaries import Summary, summarise

DEFAULT_LIMIT = 200_000
BLIND_LIMIT = 10_000  # the default where nothing says that more terms will decide the claim

_FIRST = 48  # indices checked before anything is expanded
_NEAR = 400  # up to here, terms are quicker than ranges
_LATE = 5000  # a threshold worth a deeper expansion
_REMOTE = 10**6  # this far from the offset, no term is computed unless a limit asks for it
_STEPS = 3000  # ranges tried in a search


def prove(
    claim: Claim,
    analyses: Mapping[str, Analysis],
    start: int | None,
    limit: int | None,
    analytic: Mapping[str, tuple[Algebraic, ...]] | None = None,
    seconds: Any = None,
) -> Decision:
    r"""
    Decide a claim. ``analytic`` holds the points at which the user takes each generating function to be analytic.

    After ``seconds``, the claim is undecided.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.driver import prove
        sage: from sage_dfasy.reading.claims import read_claim
        sage: decision = prove(read_claim("a(n+1) < 3*a(n)", ["a"]), {"a": catalog.catalan()._analysis}, None, None)
        sage: decision.status, decision.stop
        ('disproved', 4)
    """
    for name, analysis in analyses.items():
        if not analysis.sequence.is_real():
            raise UnsupportedError(f"inequalities need real sequences, but {name} is defined with non-real numbers")
    prover = _Prover(claim, _sources(analyses, {}), start, limit)
    try:
        with time_limit(seconds):
            proof = prover.run()
            if proof.status == "undecided" and analytic and any(analytic.get(name) for name in analyses):
                conditional = _Prover(claim, _sources(analyses, analytic), start, limit).run()
                return proof if conditional.status == "undecided" else conditional
            return proof
    except TimeLimitError as expiry:
        return prover.stopped(str(expiry))


def _sources(analyses: Mapping[str, Analysis], analytic: Mapping[str, tuple[Algebraic, ...]]) -> dict[str, Source]:
    # Two names for one sequence must share their constants.
    shared: dict[Analysis, Source] = {}
    for name in sorted(analyses, key=lambda name: not analytic.get(name)):
        shared.setdefault(analyses[name], Source(analyses[name], analytic.get(name, ())))
    return {name: shared[analysis] for name, analysis in analyses.items()}


class _Prover:
    """The claim is known to hold for ``start <= n < reached`` (Lemma 8.11)."""

    def __init__(self, claim: Claim, sources: dict[str, Source], start: int | None, limit: int | None) -> None:
        self.claim, self.sources = claim, sources
        self.checker = Checker(claim, {name: source.analysis.sequence for name, source in sources.items()})
        self.layout = self.checker.layout
        self.start = self.reached = self._first_index(start)
        if limit is None and self._is_remote(self.start):
            limit = self.start - 1
        self.limit = max(self.start, 0) + DEFAULT_LIMIT if limit is None else limit
        self.blind_limit = max(self.start, 0) + BLIND_LIMIT if limit is None else limit
        self.branches: list[list[Branch]] = []  # for each combination
        self.skipped: list[tuple[int, int]] = []  # ranges that expansions decided

    def _is_remote(self, index: int) -> bool:
        return any(index - sequence.offset > _REMOTE for sequence in self.checker.sequences.values())

    def _first_index(self, start: int | None) -> int:
        first = int(self.claim.first_index(self.checker.sequences))
        if start is not None:
            if start < first:
                raise InputError(f"the claim is defined only from n = {first} on, but start is {start}")
            return int(start)
        if not self.claim.divisors or self._is_remote(first):
            return first
        undefined = [n for n, verdict in self.checker.verdicts(first, first + 2 * _FIRST) if verdict is None]
        self.checker.equalities.clear()
        if undefined and undefined[-1] >= first + _FIRST:
            raise _undefined(undefined[-1])
        return max([first, *(n + 1 for n in undefined)])

    def _check(self, stop: int) -> bool:
        """Go on with terms up to ``stop``, within the limit. Return ``False`` at a counterexample."""
        for n, verdict in self.checker.verdicts(self.reached, min(stop, self.limit + 1)):
            if verdict is None:
                raise _undefined(n)
            if not verdict:
                return False
            self.reached = n + 1
        return True

    def _decision(self, status: str, stop: int, uses_expansions: bool, **details: Any) -> Decision:
        shared = self.claim, self.layout, self.sources, self.start
        return Decision(status, *shared, stop, uses_expansions, self.skipped, **details)

    def _summaries(self, latest: int) -> list[list[tuple[Branch, Summary]]]:
        def summary(branch: Branch) -> Summary:
            assert branch.restriction.threshold is not None
            last = (latest - branch.offset) // branch.stride
            return summarise(branch.restriction, branch.restriction.threshold, last)

        return [[(branch, summary(branch)) for branch in own] for own in self.branches]

    def _disproof(self, by_terms: bool = True) -> Decision:
        index, claim = self.reached, self.claim
        if not by_terms:
            signs = self._summaries(0) if all(map(signs_are_known, self.branches)) else None
            return self._decision("disproved", index, True, signs=signs, by_terms=False)
        combinations = self.layout.combinations if index >= claim.regular_from else ()
        values = [claim.value(one, index, self.checker.sequences) for one in combinations]
        return self._decision("disproved", index, bool(self.skipped), values=values)

    def run(self) -> Decision:
        turning = [_last_turn(source.analysis.sequence, self.limit) for source in self.sources.values()]
        if not self._check(max(self.start, *turning) + _FIRST if max(turning) > _NEAR else self.start + _FIRST):
            return self._disproof()
        translate = Translator(self.sources, self.claim.field, max(self.claim.regular_from, 0))
        expressions = [translate(combination) for combination in self.layout.combinations]
        refusal = None
        for level in range(len(EFFORTS)):
            if self.branches and min(b.depth for own in self.branches for b in own) >= EFFORTS[level].depth:
                continue
            try:
                found = [branches_of(expression, EFFORTS[level:]) for expression in expressions]
            except UnsupportedError as failure:
                refusal = None if self.branches else str(failure)
                break
            if self.branches and self._threshold() is not None and not all(map(signs_are_known, found)):
                break
            self.branches, before = found, self.reached
            proof = self._conclude(_LATE if level == 0 else self.limit)
            if proof is not None:
                return proof
            if self.reached == before > self.limit + 1:
                break  # two depths stop at the same index: the sides are likely to be equal there
            if self._threshold() is None and (self.reached <= self.limit or self._eventually() <= {True}):
                break
        return self._conclude_by_terms(refusal)

    def stopped(self, cause: str) -> Decision:
        """Return what an interrupted run has shown."""
        reason = undecided_because(cause, self.reached, "seconds")
        return self._decision("undecided", self.reached, bool(self.branches), reason=reason)

    def _threshold(self) -> int | None:
        """Return an index from which all signs are known."""
        thresholds = [branch.threshold for own in self.branches for branch in own]
        return None if not self.branches or None in thresholds else max(t for t in thresholds if t is not None)

    def _classes(self) -> list[list[Branch]]:
        """Return, for each residue of a common modulus, the branch of each combination."""
        modulus = math.lcm(*(branch.modulus for own in self.branches for branch in own))
        return [
            [
                next(branch for branch in own if (residue - branch.residue) % branch.modulus == 0)
                for own in self.branches
            ]
            for residue in range(modulus)
        ]

    def _eventually(self) -> set[bool | None]:
        """Return the truth values that the claim takes for large ``n``, on the classes where that is known."""
        known = [row for row in self._classes() if signs_are_known(row)]
        return {self.layout.holds([branch.restriction.sign or 0 for branch in row]) for row in known}

    def _conclude(self, affordable: int) -> Decision | None:
        """Finish with the expansions at hand, unless that takes terms past ``affordable``."""
        threshold, affordable = self._threshold(), min(affordable + max(self.start, 0), self.limit)
        near = max(self.reached, min(self.reached + _LATE, self.limit + 1))
        if threshold is not None and self._eventually() == {True} and threshold <= near:
            return self._proof()
        first = max(_NEAR, *(branch.start for own in self.branches for branch in own))
        if not self._check(min(first, affordable + 1)):
            return self._disproof()
        return self._sweep(threshold if self._eventually() == {True} else None)

    def _proof(self) -> Decision:
        signs, threshold = self._summaries(self.limit + 1), self.start
        for combination, own in zip(self.layout.combinations, signs):
            starts = [branch.first(summary.expansion.valid_from) for branch, summary in own]
            threshold = max([threshold, *(starts if combination else [self.claim.regular_from])])
        if not self._check(threshold):
            return self._disproof()
        if self.reached < threshold:
            raise AssertionError("the finite check stops short of the threshold")
        return self._decision("proved", threshold, True, signs=signs, equalities=self.checker.equalities)

    def _signs_between(self, classes: Sequence[list[Branch]], low: int, high: int) -> list[list[int | None]]:
        modulus = len(classes)
        return [
            [branch.sign_between(first, high - (high - first) % modulus) for branch in classes[first % modulus]]
            for first in range(low, min(high + 1, low + modulus))
        ]

    def _sweep(self, goal: int | None) -> Decision | None:
        """Advance by ranges on which the expansions decide the claim, as far as ``goal`` or a counterexample."""
        classes, step, isolated = self._classes(), QQ(1) / 2, 0
        for _ in range(_STEPS):
            low = self.reached
            if goal is not None and low >= goal:
                return self._proof()
            if low.bit_length() > 4000:
                break
            report("searching for a counterexample")
            high = low + int(max(low, 0) * step)
            rows = self._signs_between(classes, low, high)
            if all(None not in row and self.layout.holds(row) for row in rows):  # type: ignore[arg-type]
                self._skip(high + 1)
                step *= QQ(3) / 2
            elif high > low:
                step /= 3
            elif low <= self.limit:
                isolated += 1
                if not self._check(low + 1):
                    return self._disproof()
                if isolated > 8:
                    break
            else:
                vanishes = self.checker.vanishes_by_recurrence
                signs = [0 if sign is None and vanishes(k, low) else sign for k, sign in enumerate(rows[0])]
                if None in signs:
                    break
                verdict = self.layout.holds(signs)  # type: ignore[arg-type]
                if verdict is None:
                    raise _undefined(low)
                if not verdict:
                    return self._disproof(by_terms=False)
                self.checker.equalities += [low] * (0 in signs)
                self._skip(low + 1)
        return None

    def _skip(self, stop: int) -> None:
        joined = self.skipped and self.skipped[-1][1] == self.reached
        self.skipped.append((self.skipped.pop()[0] if joined else self.reached, stop))
        self.reached = stop

    def _conclude_by_terms(self, refusal: str | None) -> Decision:
        threshold = self._threshold()
        eventually = self._eventually() if self.branches else set()
        if threshold is not None and eventually == {True} and threshold <= self.limit + 1:
            return self._proof()
        is_promising = eventually - {True} and (threshold is None or threshold <= self.limit)
        stop = self.limit if is_promising else self.blind_limit
        if not self._check(stop + 1):
            return self._disproof()
        reason = reason_undecided(refusal, self.branches, eventually, threshold, self.reached)
        return self._decision("undecided", self.reached, bool(self.branches), reason=reason)


def _last_turn(sequence: ExactSequence, limit: int) -> int:
    """Estimate where the recurrence last changes character within the limit. No expansion can start much earlier."""
    recurrence = sequence.reduced_recurrence
    if sequence.field.ring is not QQ:
        return 0
    ends = [p for p in (recurrence.coefficients[0], recurrence.leading) if p.degree() > 0]
    roots = [int(root.floor()) for p in ends for root in pari(p).polrootsreal() if 0 < root <= limit]
    return max(roots, default=0)


def _undefined(index: int) -> InputError:
    return InputError(f"the claim divides by zero at n = {index}; give a later start, or clear the denominators")
