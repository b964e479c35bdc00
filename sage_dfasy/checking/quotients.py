"""The expansion that must vanish if an asymptotic formula is right, and the order to which it must (Lemma 17.1)."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..closure import formulas
from ..closure.linear_equations import has_terms
from ..errors import UnsupportedError
from ..exact import elementary
from ..exact.identities import sign
from ..exact.numbers import ExactNumber
from ..proofs.propositions.recurrences import summands
from ..proofs.propositions.substitution import Substitution, polynomial_of, remainder
from ..series.functions import OnCut, signum
from ..series.monomials import Monomial
from ..series.signs import Envelope
from ..series.transseries import Oscillating, Transseries
from ..syntax.trees import Node
from .parameters import Enclosure


class Target(NamedTuple):
    """
    The terms that must vanish, relative to the leading one: those above ``finest``, and with ``is_strict`` also its
    own.

    ``steady`` is the finest that is written on the scale of the leading term.
    """

    finest: Monomial
    steady: Monomial
    is_strict: bool = True


def without_orders(node: Node, keep: bool = False) -> Node:
    """Replace each ``O(x)`` by zero or, with ``keep``, by ``x``."""
    if node.kind == "order":
        return node.children[0] if keep else formulas.number(0)
    return replace(node, children=tuple(without_orders(child, keep) for child in node.children))


class Quotients(Substitution):
    """With ``takes_peaks``, an absolute value that oscillates is replaced by its upper limit (Lemma 17.3)."""

    takes_peaks = False

    def signed(self, node: Node) -> tuple[int, Transseries]:
        """Return the sign of a formula, and the logarithm of its absolute value, unless the sign is zero."""
        ring, constant = self.ring, self.exact(node)
        if constant is not None:
            own = sign(constant)
            return own, ring(elementary.log(constant * own) if own else 0)
        if node.kind == "minus":
            own, logarithm = self.signed(node.children[0])
            return -own, logarithm
        if node.kind == "product":
            own, logarithm = 1, ring(0)
            for operator, (factor, part) in zip(node.value, map(self.signed, node.children)):
                if operator == "/" and not factor:
                    raise ZeroDivisionError("a divisor is zero")
                own, logarithm = own * factor, logarithm + (part if operator == "*" else -part)
            return own, logarithm
        if node.kind == "power":
            return self._signed_power(*node.children)
        if (node.kind, node.value) == ("call", "exp"):
            return 1, self(node.children[0])
        value = self(node)
        own = signum(value)
        return own, self.log(value * ring(own)) if own else ring(0)

    def _signed_power(self, base: Node, exponent: Node) -> tuple[int, Transseries]:
        (own, logarithm), power = self.signed(base), self(exponent)
        if (not own or (self.takes_peaks and has_terms(base))) and signum(power) <= 0:
            raise ZeroDivisionError("a divisor is zero")
        if own < 0:
            polynomial = polynomial_of(power)
            parity = None if polynomial is None else remainder(polynomial, self.ring, 2)
            if parity not in (0, 1):
                raise OnCut("a negative number has an exponent that is no integer")
            own = -1 if parity else 1
        return own, logarithm * power

    def absolute(self, value: Transseries) -> Transseries:
        try:
            return value * self.ring(signum(value))
        except Oscillating:
            if not self.takes_peaks:
                raise
        envelope = Envelope(value)
        top, peak = envelope.own.top, envelope.peak()
        if peak is None and not (envelope.is_often(1) or envelope.is_often(-1) or envelope.own.sign):
            raise UnsupportedError("the upper limit of several waves is not known")
        assert top is not None
        return Transseries(self.ring, {top: ExactNumber.unknown(Unknowable(), True) if peak is None else peak})

    def target(self, right: Node) -> Target:
        """Return how far a formula without O-terms claims to be right."""
        one = self.ring.one
        return Target(self._finest(right, True, False) or one, self._finest(right, True, True) or one)

    def _finest(self, node: Node, is_whole: bool, is_steady: bool) -> Monomial | None:
        """
        Return the size of the last correction term, over that of the formula. A polynomial factor is no correction.
        """
        ring = self.ring
        if self.exact(node) is not None:
            return None
        if node.kind in ("product", "minus"):
            above = [x for k, x in enumerate(node.children) if node.kind == "minus" or node.value[k] == "*"]
            return max(filter(None, (self._finest(x, False, is_steady) for x in above)), key=ring.by_size, default=None)
        is_exponential = (node.kind, node.value) == ("call", "exp")
        if not is_exponential and (node.kind != "sum" or (not is_whole and polynomial_of(self(node)) is not None)):
            return None
        parts = [
            (x, size[1]) for _, x in summands(node.children[0] if is_exponential else node) if (size := self(x).size)
        ]
        top = ring.one if is_exponential else max((size for _, size in parts), key=ring.by_size, default=ring.one)
        sizes = []
        for part, size in parts:
            relative = ring.times(size, top, -1)
            if ring.compare(relative, ring.one) <= 0 and not (
                relative.rate.coefficients and (is_steady or not is_whole)
            ):
                sizes.append(ring.times(relative, self._finest(part, False, is_steady) or ring.one))
        finest = min(sizes, key=ring.by_size, default=ring.one)
        return finest if ring.compare(finest, ring.one) < 0 else None


class Unknowable:
    """Stands for a positive number of which nothing else is known. No verdict may depend on it."""

    __call__ = Enclosure(None).__call__
