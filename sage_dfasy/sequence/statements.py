"""The methods of a sequence that state a theorem as a paper would."""

from __future__ import annotations

from typing import Any

from .. import limits
from ..deadlines import time_limit
from ..errors import InputError, UnsupportedError
from ..limits import brief
from ..progress import guarded
from ..reading.numbers import read_integer
from ..results import Theorem
from .theorems import Theorems


class Statements(Theorems):
    """The part of ``PRecursiveSequence`` that is written for people."""

    @guarded
    def theorem(
        self,
        order: Any = 3,
        *,
        n0: Any = 10,
        digits: Any = 10,
        stirling: bool | None = None,
        known_analytic: Any = (),
        known_zero: Any = (),
        seconds: Any = None,
    ) -> Theorem:
        r"""
        Return an asymptotic expansion and its error bound, as they would stand in a paper.

        INPUT:

        - ``order``, ``n0``, ``known_analytic``, ``known_zero``, ``seconds`` -- as for :meth:`asymptotics`

        - ``digits`` -- integer (default: 10); the digits printed of a constant that has no proved closed form

        - ``stirling`` -- (optional) ``True`` for ``(n/e)^n``, or ``False`` for ``n!``. By default, ``n!`` is kept
          unless it has a fractional exponent

        OUTPUT: a :class:`Theorem`

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence, catalog
            sage: catalog.catalan().theorem()
            a(n) = 4^n/(sqrt(pi)*n^(3/2)) * (1 - 9/(8*n) + 145/(128*n^2) + R(n)),   |R(n)| <= 1.13/n^3 for all n >= 10
            sage: PRecursiveSequence("F(k) = k*F(k-1), F(0) = 1").theorem(2, n0=1, stirling=True)
            F(k) = sqrt(2*pi*k)*(k/e)^k * (1 + 1/(12*k) + R(k)),   |R(k)| <= 0.00348/k^2 for all k >= 1
        """
        order, digits = read_integer(order, "order", 0), read_integer(digits, "digits", 1, limits.DIGITS)
        if stirling is not None and not isinstance(stirling, bool):
            raise InputError(f"stirling must be True, False or None, not {brief(stirling)}")
        with time_limit(seconds):
            expansion = self.asymptotics(order, n0=n0, known_analytic=known_analytic, known_zero=known_zero)
            if stirling or (stirling is None and any(not term.factorial.is_integer() for term in expansion.terms)):
                try:
                    expansion = expansion.stirling(order if order and expansion.error is None else None)
                except UnsupportedError:
                    if stirling:
                        raise
            return expansion.theorem(digits)
