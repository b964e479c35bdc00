"""How results say what they rest on."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..arithmetic import decimals
from ..arithmetic.algebraic import ONE, Algebraic
from ..errors import warn
from ..series.growth import Growth

ANALYTIC_AT = "the generating function is analytic at z = "
_ZERO = re.compile(r"the coefficient of (\S+) is zero")
_DIGITS = 12


def analytic_at(point: Algebraic) -> str:
    """
    Return the assumption that a point of ``known_analytic`` stands for.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import Algebraic, analytic_at
        sage: analytic_at(Algebraic.of(8/9))
        'the generating function is analytic at z = 8/9'
    """
    return f"{ANALYTIC_AT}{point.to_sage()}"


def _number(number: Algebraic) -> str:
    """Write a rational exactly, and another number by its first digits."""
    if number.rational is not None:
        return str(number.rational) if number.rational >= 0 and number.rational.is_integer() else f"({number.rational})"
    real, imaginary, _ = decimals.short_disk(number.ball(256), _DIGITS)
    return f"({real}...)" if number.is_real() else f"({real}...+{imaginary}...*I)".replace("+-", "-")


def name_of(growth: Growth) -> str:
    """
    Return the name of a term in ``known_zero``.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import Algebraic, Growth, name_of
        sage: name_of(Growth(Algebraic.of(-256), log=1).times(-3/2)), name_of(Growth(Algebraic.of(sqrt(2))))
        ('(-256)^n*n^(-3/2)*log(n)', '(1.41421356237...)^n')
    """

    def raised(text: str, exponent: Algebraic) -> list[str]:
        return [] if exponent.is_zero() else [text if exponent == ONE else f"{text}^{_number(exponent)}"]

    factors = raised("(n/e)^n" if growth.stirling else "n!", Algebraic.of(growth.factorial))
    factors += [] if growth.base == ONE else [f"{_number(growth.base)}^n"]
    factors += [f"exp({_number(c)}*n^({e}))" for c, e in growth.stretch]
    return "*".join(factors + raised("n", growth.power) + raised("log(n)", Algebraic.of(growth.log))) or "1"


def zero_coefficient(name: str) -> str:
    """Return the assumption that a name in ``known_zero`` stands for."""
    return f"the coefficient of {name} is zero"


def assumed_zeros(assumptions: Sequence[str]) -> tuple[str, ...]:
    """
    Return the names of the terms that are assumed to vanish.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import assumed_zeros, zero_coefficient
        sage: assumed_zeros(['the guessed recurrence holds', zero_coefficient('4^n*log(n)')])
        ('4^n*log(n)',)
    """
    return tuple(match[1] for match in map(_ZERO.fullmatch, assumptions) if match)


def clause(assumptions: Sequence[str]) -> str:
    """
    Return the words that follow a conditional result, or none.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import clause
        sage: clause([]), clause(['the guessed recurrence holds'])
        ('', ', assuming without proof: the guessed recurrence holds')
    """
    return f", assuming without proof: {'; '.join(assumptions)}" if assumptions else ""


def warn_if_conditional(subject: str, assumptions: Sequence[str]) -> None:
    """
    Warn the caller of a public function whose result is a Sage object, which has no room for assumptions.

    EXAMPLES::

        sage: from sage_dfasy.analysis.assumptions import warn_if_conditional
        sage: warn_if_conditional('this ball', ['the guessed recurrence holds'])
        doctest:...: this ball does not show that it assumes, without proof: the guessed recurrence holds
    """
    if assumptions:
        warn(f"{subject} does not show that it assumes, without proof: {'; '.join(assumptions)}")
