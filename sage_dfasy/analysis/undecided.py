"""What is shown under a largest term whose coefficient may be zero."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..arithmetic.balls import magnitude
from ..birkhoff.recessive import Beneath
from ..errors import InputError, UnsupportedError
from ..series.estimates import Estimate, Remainder, largest_growth
from ..series.growth import by_size
from ..series.truncation import Truncation
from .annihilators import Annihilators
from .refinement import Attempt

_SCALES = 4  # undecided ones, under which the next terms are sought


def with_next_scale(attempt: Attempt, annihilators: Annihilators) -> Attempt | None:
    """Return an attempt that also expands the first scale with a nonzero term, with its own bound (Lemma 7.7)."""
    truncation, request = attempt.truncation, attempt.request
    growths = [largest_growth(truncation.estimate.series), truncation.crude_growth()]
    if request.method == "singularity" or truncation.has_decided_term() or not any(growths):
        return None
    top, known = max(filter(None, growths), key=by_size), annihilators.smaller(1) or annihilators
    try:
        scales = [member.growth for member in known.recurrence_method.members]
        absent = sum(growth.compare_scale(top) > 0 for growth in scales)  # Lemma 7.5
        firsts = [k for k in range(absent + 1, len(scales)) if scales[k].compare_scale(scales[k - 1])]
        for suspected in firsts[:_SCALES]:
            following = Attempt(Beneath(known.sequence, absent, suspected), request, beneath=True)
            if following.truncation.has_decided_term():
                return following
    except (UnsupportedError, InputError):  # the latter if an assumption is refuted
        pass
    return None


def next_singularities(
    attempt: Attempt, prune: Callable[[Estimate, int], Estimate]
) -> Callable[[Truncation], Truncation] | None:
    """Return a way to show the terms of the next singular points too. Lemma 7.2 holds whatever they are."""
    if attempt.truncation.has_decided_term() or not hasattr(attempt.method, "assuming"):
        return None
    following = attempt
    try:
        for _ in range(_SCALES):
            points = [series.growth.base.inverse() for series in following.truncation.shown]
            following = Attempt(following.method.assuming(points), attempt.request, prune)  # type: ignore
            if following.truncation.has_leader():
                break
        else:
            return None
    except UnsupportedError:
        return None

    def amend(truncation: Truncation) -> Truncation:
        reference = truncation.reference
        if reference is None:
            return truncation
        extra = [series for series in following.truncation.shown if series.growth.compare_scale(reference) < 0]
        sizes = [Remainder(magnitude(c), s.growth_at(i, log)) for s in extra for i, log, c in s.monomials()]
        estimate = replace(truncation.estimate, remainders=truncation.estimate.remainders + sizes)
        return replace(truncation, estimate=estimate, shown=truncation.shown + extra)

    return amend
