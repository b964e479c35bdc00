"""A formula becomes a transseries, with an expansion in the place of each term (Lemma 16.1)."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...arithmetic.algebraic import ZERO as NO_POWER
from ...arithmetic.balls import Bounds, Rational, magnitude
from ...constants.conversion import exact_number
from ...errors import UnsupportedError
from ...exact import elementary
from ...exact.generators import Generator
from ...exact.identities import sign, substituted
from ...exact.numbers import ExactNumber
from ...series import functions
from ...series.functions import NeedsModulus, OnCut, SeriesEvaluator, signum
from ...series.growth import Growth
from ...series.transseries import Oscillating, Transseries, TransseriesRing
from ...syntax.trees import COMPARISONS, Node
from .operands import Binder, Operand

Conjectures = Mapping[Generator, ExactNumber]

FIRST_START = 32  # where expansions begin: earlier terms are quick to check, and would spoil the error bounds


class NeedsChoice(Oscillating):
    """The sign inside an absolute value oscillates, and no choice is left for it."""


def polynomial_of(series: Transseries) -> dict[int, Rational] | None:
    """
    Return the coefficients of a function that is written as a polynomial over the rationals.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.substitution import Binder, Substitution, TransseriesRing
        sage: from sage_dfasy.proofs.propositions.substitution import polynomial_of
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: left, _ = read_proposition("n^2 + 1 > 0", ["a"]).tree.children
        sage: polynomial_of(Substitution(TransseriesRing(32, 3, 1), Binder({}, 0))(left)) == {2: 1, 0: 1}
        True
    """
    found = {}
    for monomial, coefficient in series.terms.items():
        is_power = monomial == series.ring.one._replace(power=monomial.power) and monomial.power in ZZ
        if not is_power or monomial.power < 0 or coefficient.rational is None:
            return None
        found[int(monomial.power)] = coefficient.rational
    return found if series.error is None else None


def remainder(polynomial: dict[int, Rational], ring: TransseriesRing, divisor: int) -> Rational:
    """
    Return the remainder of a polynomial modulo ``divisor``, which must not vary on the residue class.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.substitution import remainder, TransseriesRing
        sage: remainder({1: QQ(6), 0: QQ(5)}, TransseriesRing(32, 3, 1), 3)
        2
    """
    period = math.lcm(*(int((c / divisor).denominator()) for power, c in polynomial.items() if power))
    if (ring.modulus or 1) % period:
        raise NeedsModulus(math.lcm(period, ring.modulus or 1))
    value = sum((c * ring.residue**power for power, c in polynomial.items()), QQ(0))
    return value - divisor * (value / divisor).floor()


class Substitution(SeriesEvaluator):
    """
    Evaluates real formulas on a residue class. If that succeeds, the formula is defined for all ``n`` of the ring.

    An absolute value whose argument oscillates takes the next of the ``choices`` for its sign. ``rescue`` is asked for
    a sum, or a term, whose expansion cancels. ``log_constant`` is left at one that would make a logarithm or a
    quotient exact.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.proofs.propositions.substitution import Binder, Operand, Substitution, TransseriesRing
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: binder = Binder({"a": Operand(catalog.franel()._constants)}, 0)
        sage: left, _ = binder(read_proposition("a(n+1)/a(n) > 7", ["a"]).tree).children
        sage: [c for _, c in Substitution(TransseriesRing(32, 3, 1), binder)(left).ordered][:3]
        [8, -8, 32/3]
    """

    def __init__(
        self,
        ring: TransseriesRing,
        binder: Binder,
        conjectures: Conjectures | None = None,
        choices: tuple[int, ...] = (),
        rescue: Callable[[Substitution, Node, Transseries], Transseries] | None = None,
    ) -> None:
        super().__init__(ring, {"n": ring.variable}, binder.constants)
        self.binder, self.conjectures, self.choices, self.rescue = binder, conjectures or {}, list(choices), rescue
        self.used: dict[str, Operand] = {}
        self.log_constant: ExactNumber | None = None
        self._logarithms: dict[Node, Transseries] = {}

    def _walk(self, node: Node) -> Transseries:
        if node.kind == "truth":
            left, right = map(self, node.children[0].children)
            return self.ring(int(COMPARISONS[node.children[0].value[0]](signum(left - right), 0)))
        result = super()._walk(node)
        is_section = node.kind == "term" and self.ring.modulus != 1 and not self.binder.operands[node.value].formula
        if (node.kind == "sum" or is_section) and self.rescue and result.is_all_error():
            return self.rescue(self, node, result)
        return result

    def _call(self, node: Node) -> Transseries:
        if node.value == "floor":
            return self._floor(self(node.children[0]))
        if node.value in ("min", "max"):
            first, second = map(self, node.children)
            return first if (self._sign(first - second) > 0) == (node.value == "max") else second
        if node.value == "log":
            return self.logarithm(node.children[0])
        return super()._call(node)

    def _floor(self, value: Transseries) -> Transseries:
        polynomial = polynomial_of(value)
        if polynomial is not None:
            return value - self.ring(remainder(polynomial, self.ring, 1))
        return value - self.ring(QQ(1) / 2) + self.ring(QQ(1) / 2).as_error()

    def _sign(self, value: Transseries) -> int:
        try:
            return signum(value)
        except Oscillating:
            if not self.choices:
                raise NeedsChoice("the argument of an absolute value oscillates") from None
            return self.choices.pop(0)

    def absolute(self, value: Transseries) -> Transseries:
        return value * self.ring(self._sign(value))

    def _power(self, base: Node, exponent: Node) -> Transseries:
        root, constant = self.exact(base), self.exact(exponent)
        if self(base).size is None and signum(self(exponent)) > 0:
            return self.ring(0)
        if constant is not None:
            return self.power(self(base), constant)
        if root is None:
            return self.exp(self(exponent) * self.logarithm(base))
        if sign(root) > 0:
            return super()._power(base, exponent)
        polynomial = polynomial_of(self(exponent))
        parity = None if polynomial is None or not root else remainder(polynomial, self.ring, 2)
        if parity not in (0, 1):
            raise OnCut("a number that is not positive has an exponent that is no integer")
        return self.exp(self(exponent) * self.ring(elementary.log(-root))) * self.ring(-1 if parity else 1)

    def logarithm(self, node: Node) -> Transseries:
        """Return the logarithm of a positive formula. That of a product of powers need not expand the product."""
        if node not in self._logarithms:
            with suppress(OnCut, Oscillating):  # a positive product may have other factors
                if node.kind == "product":
                    parts = [self.logarithm(child) for child in node.children]
                    self._logarithms[node] = sum(
                        (x if s == "*" else -x for s, x in zip(node.value, parts)), self.ring(0)
                    )
                elif node.kind == "power":
                    self._logarithms[node] = self(node.children[1]) * self.logarithm(node.children[0])
                elif (node.kind, node.value) == ("call", "exp"):
                    self._logarithms[node] = self(node.children[0])
        if node not in self._logarithms:
            self._logarithms[node] = self.log(self(node))
        return self._logarithms[node]

    def _note_logarithm(self, value: Transseries) -> None:
        """Against ``log(n) + c``, the expansion of ``1/(log(n) + c)`` in powers of ``1/log(n)`` is of little use."""
        (first, a), (second, b), *_ = [*value.ordered[:2], (None, None), (None, None)]
        if first and second and a and b and second == first._replace(log=first.log - 1) and first.log:
            with suppress(ZeroDivisionError):
                if not a.ball(64).contains_zero() and elementary.is_real(b / a):
                    self.log_constant = self.ring.log_constant + b / (a * first.log)

    def inverse(self, value: Transseries) -> Transseries:
        self._note_logarithm(value)
        return super().inverse(value)

    def log(self, value: Transseries) -> Transseries:
        self._note_logarithm(value)
        return super().log(value)

    def power(self, value: Transseries, exponent: ExactNumber) -> Transseries:
        if exponent.rational is None or exponent.rational not in ZZ or exponent.rational < 0:
            self._note_logarithm(value)
        return super().power(value, exponent)

    def term(self, node: Node) -> Transseries:
        ring, index, operand = self.ring, self(node.children[0]), self.binder.operands[node.value]
        line = polynomial_of(index)
        if line is None or remainder(line, ring, 1):
            raise ZeroDivisionError("an index at which there is no term")
        computation = operand.computation(ring.depth, max(FIRST_START, 2 * ring.depth) - 4)
        expansion, self.used[node.value] = computation.expansion, operand
        ring.require(int(((max(expansion.valid_from, 3) - line.get(0, 0)) / line[1]).ceil()))
        at, sums = _Growths(index, line[1], line.get(0, QQ(0))), dict[Any, Transseries]()
        for term in expansion.terms:
            value, (scale, part) = computation.coefficient(term.growth), at.split(term.growth)
            if value is None:
                part = part.as_error(Bounds(magnitude(term.coefficient)))
            else:
                part *= ring(substituted(value, self.conjectures.get) if self.conjectures else value)
            sums[scale] = sums[scale] + part if scale in sums else part
        result = sum((at.scale(*scale) * part for scale, part in sums.items()), ring(0))
        for error in expansion.errors:
            scale, part = at.split(error.growth)
            result += (at.scale(*scale) * part).as_error(error.constant)
        return result


class _Growths:
    """The growths of an expansion, at the index ``slope*n + shift``."""

    def __init__(self, index: Transseries, slope: Rational, shift: Rational) -> None:
        self.ring, self.index, self.slope, self.shift = index.ring, index, slope, shift
        self._scales: dict[tuple[Growth, ExactNumber], Transseries] = {}
        self._powers: dict[Rational, Transseries] = {}

    def split(self, growth: Growth) -> tuple[tuple[Growth, ExactNumber], Transseries]:
        """Return what is shared by the terms of a formal solution, and the rest."""
        if growth.stirling:
            raise UnsupportedError("Stirling's form is not expected here")
        power = exact_number(growth.power)
        rational = power.terms.get((), QQ(0))
        if rational not in self._powers:
            self._powers[rational] = functions.power(self.index, rational)
        part = self._powers[rational]
        part = part * functions.power(functions.log(self.index), growth.log) if growth.log else part
        return (replace(growth, power=NO_POWER, log=0), power - rational), part

    def scale(self, growth: Growth, power: ExactNumber) -> Transseries:
        if (growth, power) not in self._scales:
            ring, index, base = self.ring, self.index, exact_number(growth.base)
            exponent = ring.variable * ring(elementary.log(base) * self.slope)
            for coefficient, root in growth.stretch:
                exponent += functions.power(index, root) * ring(exact_number(coefficient))
            if power:
                exponent += functions.log(index) * ring(power)
            result = functions.exp(exponent) * ring(elementary.power(base, self.shift))
            if growth.factorial:
                result *= functions.power(functions.gamma(index + ring(1)), growth.factorial)
            self._scales[growth, power] = result
        return self._scales[growth, power]
