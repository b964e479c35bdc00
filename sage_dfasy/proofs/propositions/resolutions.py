"""What the prover found about a proposition, as plain data. ``output.reasoning`` puts it in words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...arithmetic.balls import RealBall
from ...reading.propositions import Proposition
from ...series.functions import OnCut
from ...series.transseries import Oscillating, TooShallow, Unsettled
from ...syntax.trees import Node
from ..decisions import DUBIOUS, INFINITELY_OFTEN, OSCILLATING, holds_late
from .comparisons import Finding
from .conjectures import Conjectured
from .operands import Binder

Classes = Sequence[dict[Node, Finding]]


@dataclass(frozen=True)
class Resolution:
    r"""
    The claim holds for ``start <= n < stop``. There lies the threshold of a proof, or the least counterexample.

    ``classes`` holds, for each residue, what was found and used of each comparison of ``tree``.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.driver import resolve
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: found = resolve(read_proposition("eventually n^10 < 2^n", ["a"]), {}, 0)
        sage: found.status, found.start, found.moved
        ('proved', 59, True)
    """

    status: str
    claim: Proposition
    tree: Node | None
    binder: Binder
    stop: int
    start: int
    classes: Classes
    skipped: Sequence[tuple[int, int]]  # ranges that expansions decided
    equalities: Sequence[int]
    conjectures: Sequence[Conjectured]
    values: Sequence[tuple[Node, RealBall]]  # of the left side minus the right, at the counterexample
    by_terms: bool  # the last counterexample was checked with terms
    moved: bool  # the claim was only to hold eventually, and does not hold just before the start
    reason: str | None = None


def obstacle(
    classes: Classes, eventually: list[bool | None], is_refuted: bool, threshold: int | None
) -> tuple[str, str | None]:
    """Say why a claim is undecided, and which argument can help."""
    if is_refuted:
        return f"the claim is false {INFINITELY_OFTEN}", "limit"
    if threshold is not None:
        return holds_late(threshold)
    open_classes = [own for own, value in zip(classes, eventually) if not value]
    pairs = [(relation, x) for own in open_classes for relation, x in own.items() if len(x.eventually) > 1]
    findings = [finding for _, finding in pairs]
    for relation, finding in pairs:
        cause = finding.obstacle
        if isinstance(cause, Oscillating) or any(envelope.is_crossed for envelope in finding.envelopes):
            is_likely_false = relation.value != ("!=",) and any(envelope.is_crossed for envelope in finding.envelopes)
            return OSCILLATING, "limit" if is_likely_false else None
        if isinstance(cause, Unsettled):
            is_dubious = any(unknown.ball(128).contains_zero() for unknown in cause.coefficient.unknowns())
            return DUBIOUS if is_dubious else str(cause), None
        if isinstance(cause, (OnCut, ZeroDivisionError)):
            return f"the claim seems to be undefined for large n, where {_undefined(cause)}", "limit"
        if cause is not None and not isinstance(cause, TooShallow):
            return f"no expansion was found: {str(cause).splitlines()[0]}", None
    if any(envelope.oscillates for finding in findings for envelope in finding.envelopes):
        return "the largest terms oscillate, and their envelope comes as near to zero as it was computed", None
    if findings:
        return "the two sides agree in all the terms that were computed, but are not proved equal", None
    return "the largest term takes over too late for its sign to be of use", None


def _undefined(cause: Exception) -> str:
    return str(cause) if isinstance(cause, OnCut) else "a divisor is zero or a term is missing"
