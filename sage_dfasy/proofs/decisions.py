"""What the prover found, as plain data. ``output.argument`` puts it in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sage.rings.integer_ring import ZZ

from .. import limits
from ..analysis.assumptions import analytic_at
from ..arithmetic.balls import Number
from ..reading.claims import Claim
from .eventual import Branch
from .finite_ranges import Layout
from .sources import Source
from .summaries import Summary

INFINITELY_OFTEN = "for infinitely many n, but the first of them was not found"

OSCILLATING = "the largest terms oscillate, and no term of constant sign is proved to outweigh them"
DUBIOUS = (
    "the sign depends on a term of an expansion that may be zero, but is not proved so "
    "(if the generating function is analytic at its singular point, pass that as known_analytic)"
)
_REMEDIES = {"limit": "; raise limit to check further", "seconds": "; raise seconds to go further", None: ""}


@dataclass(frozen=True)
class Decision:
    r"""
    The claim holds for ``start <= n < stop``. There lies the threshold of a proof, or the least counterexample.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.driver import prove
        sage: from sage_dfasy.reading.claims import read_claim
        sage: decision = prove(read_claim("log-convex", ["a"]), {"a": catalog.motzkin()._analysis}, None, None)
        sage: decision.status, decision.start, decision.equalities
        ('proved', 1, [2])
    """

    status: str
    claim: Claim
    layout: Layout
    sources: Mapping[str, Source]
    start: int
    stop: int
    uses_expansions: bool
    skipped: Sequence[tuple[int, int]] = ()  # ranges that expansions decided
    signs: Sequence[Sequence[tuple[Branch, Summary]]] | None = None  # of each combination, for large n
    equalities: Sequence[int] = ()
    by_terms: bool = True  # the counterexample was checked with exact terms
    values: Sequence[Number] = ()  # of the combinations, there
    reason: str | None = None

    @property
    def assumptions(self) -> tuple[str, ...]:
        several = len(set(self.sources.values())) > 1
        found = []
        for name, source in self.sources.items():
            points = [point for point in source.assumed if self.uses_expansions and not point.is_zero()]
            own = [*source.analysis.assumptions, *map(analytic_at, points)]
            found += [f"for {name}, {sentence}" if several else sentence for sentence in own]
        return tuple(dict.fromkeys(found))


def _obstacle(branches: Sequence[Sequence[Branch]]) -> str:
    unknown = [branch.restriction for own in branches for branch in own if branch.threshold is None]
    if any(restriction.oscillates() for restriction in unknown):
        return OSCILLATING
    if any(restriction.is_dubious for restriction in unknown):
        return DUBIOUS
    if all(restriction.sign is not None for restriction in unknown):
        return "the largest term takes over too late for its sign to be of use"
    return "the leading terms cancel as far as balls can tell, and what remains could not be determined exactly"


def reason_undecided(
    refusal: str | None,
    branches: Sequence[Sequence[Branch]],
    eventually: set[bool | None],
    threshold: int | None,
    reached: int,
) -> str:
    """Say why a claim is undecided."""
    if refusal is not None:
        return undecided_because(f"no expansion was found: {refusal}", reached, None)
    if eventually - {True}:
        how = "false" if False in eventually else "undefined"
        return undecided_because(f"the claim is {how} {INFINITELY_OFTEN}", reached, "limit")
    if threshold is not None:
        cause, remedy = holds_late(threshold)
        return undecided_because(cause, reached, remedy)
    # Waves that outweigh the rest are likely to give a counterexample. Otherwise no finite check can decide.
    margins = [branch.restriction.margin for own in branches for branch in own if branch.restriction.oscillates()]
    return undecided_because(_obstacle(branches), reached, "limit" if any(abs(x) < y for x, y in margins) else None)


def holds_late(threshold: int) -> tuple[str, str | None]:
    cause = f"the claim holds for n >= {ZZ(threshold)}, but the indices before that are past the limit"
    return cause, "limit" if threshold <= limits.CHECKED.most else None


def undecided_because(cause: str, reached: int, remedy: str | None) -> str:
    """Add to a cause how far the claim holds, and the argument that can help, if one can."""
    return f"{cause}; there is no counterexample below n = {ZZ(reached)}{_REMEDIES[remedy]}"
