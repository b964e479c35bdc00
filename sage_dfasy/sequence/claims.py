"""Which prover a claim goes to: polynomial inequalities have one of their own, which needs no exact constants."""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic
from typing import Any

from ..analysis import Analysis
from ..errors import DFAsyError, InputError
from ..limits import brief
from ..output.argument import WrittenProof, write_proof
from ..output.reasoning import write_resolution
from ..proofs.driver import prove
from ..proofs.homogeneity import check_homogeneous
from ..proofs.propositions.driver import resolve
from ..proofs.propositions.operands import Operand
from ..reading.claims import Claim, read_claim
from ..reading.propositions import Proposition, read_proposition


def decide(
    text: Any, operands: Mapping[str, Operand], start: int | None, limit: int | None, seconds: Any
) -> tuple[WrittenProof, tuple[str, ...]]:
    """Return the verdict on a claim, and the names in it. The first operand is the sequence that was asked."""
    began, own = monotonic(), next(iter(operands.values()))
    try:
        claim = read_claim(text, list(operands), own.sequence.field)
    except DFAsyError:
        proposition = read_proposition(text, list(operands))
        return _resolved(proposition, operands, _start(proposition.start, start), limit, seconds), proposition.names
    start = _start(claim.start, start)
    proof = _by_polynomials(claim, operands, start, limit, seconds)
    left = None if seconds is None else min(seconds, 10**9) - (monotonic() - began)
    if proof is None or (proof.status == "undecided" and (left is None or left > 0)):
        proposition = read_proposition(proof.claim if proof else text, list(operands))
        other = _resolved(
            proposition, operands, proof.start if proof else start, limit, left if proof else seconds, proof
        )
        proof = other if proof is None or other.status != "undecided" else proof
    return proof, claim.names


def _start(stated: int | None, given: int | None) -> int | None:
    if given is not None and stated not in (None, given):
        raise InputError(f"the claim says n >= {brief(stated)}, but start is {given}")
    return stated if given is None else given


def _by_polynomials(
    claim: Claim, operands: Mapping[str, Operand], start: int | None, limit: int | None, seconds: Any
) -> WrittenProof | None:
    """Return ``None`` if the claim depends on a transcendental factor of the terms."""
    analyses: dict[str, Analysis] = {name: operands[name].constants.analysis for name in claim.names}
    factors = {name: factor for name in analyses if (factor := operands[name].factor) is not None}
    try:
        check_homogeneous(claim, factors, {name: one.sequence for name, one in analyses.items()}, start)
    except DFAsyError:
        return None
    analytic = {name: operands[name].analytic for name in analyses}
    return write_proof(prove(claim, analyses, start, limit, analytic, seconds), factors)


def _resolved(
    claim: Proposition,
    operands: Mapping[str, Operand],
    start: int | None,
    limit: int | None,
    seconds: Any,
    earlier: WrittenProof | None = None,
) -> WrittenProof:
    """After an ``earlier`` attempt, no terms are checked blindly again."""
    offset, own = next(iter(operands.values())).sequence.offset, {name: operands[name] for name in claim.names}
    return write_resolution(resolve(claim, own, offset, start, limit, seconds, is_blind=earlier is None))
