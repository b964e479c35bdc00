"""The front door for the coefficients of ``(1 - z)^-alpha * log(1/(1 - z))^k``."""

from __future__ import annotations

from typing import Any

from . import limits
from .analysis.provenance import Provenance
from .arithmetic.embeddings import common_field
from .constants.coefficients import Computation
from .errors import InputError
from .operators.monomials import MAX_ALPHA, MAX_LOG, monomial_sequence
from .progress import guarded
from .reading.numbers import read_integer, read_number
from .results.expansion import Expansion

_LOG = limits.Limit("k", MAX_LOG)
_ALPHA = limits.Limit("the size of alpha", MAX_ALPHA)


@guarded
def monomial_expansion(
    alpha: Any, k: Any = 0, order: Any = 3, *, n0: Any = 10, prec: Any = 53, sharpen: bool = True
) -> Expansion:
    r"""
    Return an expansion, with an error bound, of the coefficient of `z^n` in `(1-z)^{-\alpha} \log(1/(1-z))^k`.

    INPUT:

    - ``alpha`` -- a rational or algebraic number, of size at most 500

    - ``k`` -- integer (default: 0), from 0 to 40

    - ``order``, ``n0``, ``prec``, ``sharpen`` -- as for :meth:`PRecursiveSequence.asymptotics`

    OUTPUT: an :class:`Expansion`

    EXAMPLES::

        sage: from sage_dfasy import monomial_expansion
        sage: harmonic = monomial_expansion(1, 1, order=3, n0=2)
        sage: [(term.power, term.log) for term in harmonic.terms], harmonic.error.power
        ([(0, 1), (0, 0), (-1, 0), (-2, 0)], -4)
        sage: sum(1/j for j in range(1, 101)) in harmonic(100)
        True

    An expansion that terminates has no error term::

        sage: monomial_expansion(0, 1).error is None
        True
    """
    from .analysis import Analysis
    from .analysis.refinement import Request
    from .singularity.monomial import MonomialMethod

    field, (exponent,) = common_field([read_number(alpha, "alpha")])
    _ALPHA.check(abs(field.ball(exponent, 53)).lower().floor())
    log = read_integer(k, "k", 0, _LOG)
    if not isinstance(sharpen, bool):
        raise InputError(f"sharpen must be True or False, not {limits.brief(sharpen)}")
    request = Request(
        read_integer(order, "order", 0, limits.EXPANSION_ORDER),
        read_integer(n0, "n0", limit=limits.START),
        read_integer(prec, "prec", 2, limits.PRECISION),
        sharpen=sharpen,
    )
    analysis = Analysis(monomial_sequence(exponent, log, field))
    expansion = analysis.expand_by(iter([MonomialMethod(field.algebraic(exponent), log)]), request)
    options = {"order": request.order, "n0": request.n0, "sharpen": sharpen, "method": "monomial"}
    return Expansion(expansion, Provenance(analysis.sequence, options=options), Computation(analysis, request))
