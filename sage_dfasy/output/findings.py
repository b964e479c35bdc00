"""The words for what is wrong in a formula."""

from __future__ import annotations

import os
from typing import Any

from ..exact import elementary
from ..exact.numbers import ONE, ExactNumber
from ..reading.asymptotic_formulas import AsymptoticFormula
from ..series.monomials import Monomial
from ..series.transseries import TransseriesRing
from .formulas import Formula, N, relation, total, words
from .propositions import write_formula
from .statements.names import Names, first_digits
from .statements.theorems import PAPER
from .statements.transseries import TransseriesWriter
from .text import to_oeis, to_text

VANISHES = "the terms are zero"
_DIGITS = 10
_LONGEST = 40  # characters of an exact number


def _writer() -> TransseriesWriter:
    return TransseriesWriter(Names("an", _DIGITS, PAPER, recognises=False), N)


def _number(value: ExactNumber) -> Formula | None:
    """Write a number exactly if that is short, and else by the digits that are proved."""
    writer = _writer()
    if not value.unknowns() and len(value.terms) < 5:
        exact = total(writer.names.summands(value))
        if len(to_text(exact)) <= _LONGEST and not writer.names.definitions:
            return exact
    return next(filter(None, (first_digits(value.ball(128).real(), k) for k in range(_DIGITS, 1, -1))), None)


def part(ring: TransseriesRing, monomial: Monomial) -> str:
    """
    Name the part of a formula that gives this term of its logarithm.

    EXAMPLES::

        sage: from sage_dfasy.output.findings import TransseriesRing, part
        sage: ring = TransseriesRing(10, 2)
        sage: part(ring, ring.variable.ordered[0][0])
        'the base'
    """
    size, shape = ring.compare(monomial, ring.one), tuple(monomial[1:])
    if size < 0:
        return f"the correction term in {to_text(_writer().monomial(ring, monomial.modulus, ONE))}"
    names: dict[tuple[Any, ...], str] = {
        (1, 1, 0): "the power of n^n",
        (1, 0, 0): "the base",
        (0, 1, 0): "the power of n",
        (0, 0, 1): "the power of log(n)",
    }
    return names.get(shape, "the exponential factor") if size else "the constant"


def discrepancy(ring: TransseriesRing, monomial: Monomial, coefficient: ExactNumber, is_limit: bool) -> str:
    """
    Say what is wrong, if this is the first term of the logarithm of the left side over the right.

    EXAMPLES::

        sage: from sage_dfasy.output.findings import TransseriesRing, discrepancy, elementary
        sage: ring = TransseriesRing(10, 2)
        sage: discrepancy(ring, ring.one, elementary.log(2), False)
        'the constant is wrong: it must be multiplied by 2'
    """
    size, name = ring.compare(monomial, ring.one), part(ring, monomial)
    if is_limit and size:
        return "the limit is wrong: it is zero or infinite"
    is_factor = not size or name == "the base"
    value = _number(elementary.exp(coefficient) if is_factor else coefficient)
    opening = f"{'the limit' if is_limit else name} is wrong"
    if value is None:
        return opening
    if is_factor:
        return f"{opening}: it must be multiplied by {to_text(value)}"
    if name.startswith("the power") or size < 0:
        subject = "its exponent" if size > 0 else "relative to the leading term, its coefficient"
        return f"{opening}: {subject} must be {'lowered' if value.negative else 'raised'} by {to_text(abs(value))}"
    function = to_text(_writer().monomial(ring, monomial, ONE))
    return f"{opening}: the formula must be multiplied by exp(c*{function}), where c = {to_text(value)}"


def wrong_digit(decimal: str, value: ExactNumber) -> str:
    """
    Say where a decimal parts from a positive number.

    EXAMPLES::

        sage: from sage_dfasy.output.findings import wrong_digit
        sage: from sage_dfasy.exact.numbers import PI
        sage: wrong_digit("3.1425", PI)
        '3.1425 is wrong from its digit 4 on, and should be 3.141592...'
    """
    written = decimal.replace(".", "").lstrip("0")
    ball = value.ball(4 * len(written) + 96).real()
    right = first_digits(ball, len(written) + 2) if value.rational is None else None
    text = to_text(right or _number(value) or words(f"about {float(ball.mid()):.10g}"))
    if right is None or right.kind != "digits" or right.value.index(".") != len(decimal.partition(".")[0] or "0"):
        return f"{decimal} should be {text}"
    same = os.path.commonprefix([decimal.lstrip("0"), right.value.lstrip("0")]).replace(".", "").lstrip("0")
    return f"{decimal} is wrong from its digit {len(same) + 1} on, and should be {text}"


def limit_line(formula: AsymptoticFormula, value: ExactNumber) -> str | None:
    """
    Write a limit in the style of the OEIS.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().check("a(n+1)/a(n) -> 3").correction
        'Limit_{n->oo} a(n+1)/a(n) = 4.'
    """
    number = _number(value)
    if number is None or formula.left.find("decimal") or formula.left.find("free"):
        return None
    head = f"Lim {formula.kind}_{{n->oo}} " if formula.kind in ("sup", "inf") else "Limit_{n->oo} "
    return to_oeis(words(head, relation(write_formula(formula.left), "=", number), "."))
