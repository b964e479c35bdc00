"""The claims that the constant factors of their sequences cannot change (Lemma 2.15)."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..closure.transcendental import ONE, Monomial
from ..errors import UnsupportedError
from ..reading.claims import Claim, Combination, Sequences


def check_homogeneous(claim: Claim, factors: Mapping[str, Monomial], sequences: Sequences, start: int | None) -> None:
    """
    Refuse a claim unless it is as true of the sequences as of their multiples by ``factors``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.homogeneity import Monomial, check_homogeneous
        sage: from sage_dfasy.reading.claims import read_claim
        sage: claim = read_claim("a(n) > 1", ["a"])
        sage: check_homogeneous(claim, {"a": Monomial(pi=1)}, {"a": catalog.catalan()._exact}, 0)
        Traceback (most recent call last):
        ...
        UnsupportedError: the terms of a have a transcendental factor, and the claim depends on it...
    """
    if not factors:
        return
    for name, factor in factors.items():
        if not factor.is_positive():
            raise UnsupportedError(f"inequalities need real sequences, but {name} has a factor that is not real")

    def is_homogeneous(combination: Combination) -> bool:
        powers = ([factors.get(name, ONE) ** e for (name, _), e in monomial.powers] for monomial in combination)
        return len({math.prod(row, start=ONE) for row in powers}) < 2

    combinations = [*claim.divisors, *(inequality.numerator for inequality in claim.inequalities)]
    subject = f"the terms of {' and '.join(factors)} have a transcendental factor"
    if not all(map(is_homogeneous, combinations)):
        raise UnsupportedError(
            f"{subject}, and the claim depends on it; only claims from which it cancels can be decided, "
            "such as 'positive', 'increasing' or 'log-convex'"
        )
    first = claim.first_index(sequences) if start is None else start
    if claim.label is None and first < claim.regular_from:
        raise UnsupportedError(f"{subject}, which is known to cancel only for n >= {claim.regular_from}; start there")
