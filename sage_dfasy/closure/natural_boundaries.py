"""Sums with an infinite limit, of which only finitely many terms are not zero."""

from __future__ import annotations

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..arithmetic.balls import Rational
from ..errors import UnsupportedError
from ..syntax.trees import Node
from .affine import SUMMED, Affine, affine, constant
from .power_series import SeriesValues
from .summands import Power, products
from .values import Point, Undefined, Value


class _Endless(Undefined, UnsupportedError):
    """A sum with infinitely many terms. If that is so only at the first indices, the sequence starts after them."""


class FiniteValues(SeriesValues):
    """Values that end an infinite sum where a binomial coefficient, a factorial or a condition ends it."""

    def _within(self, node: Node, point: Point) -> Value:
        """Evaluate the last child where the others, which are conditions, hold."""
        return self(node.children[-1], point) if all(self(child, point) for child in node.children[:-1]) else QQ(0)

    def indices(self, node: Node, point: Point) -> range:
        body, low, high = node.children
        if node.kind != "summation" or not (low.find("infinity") or high.find("infinity")):
            return super().indices(node, point)
        variables = {**{key: constant(value) for key, value in point.items()}, node.value: SUMMED}
        ends = []
        for limit, direction in ((low, -1), (high, 1)):
            if limit.kind != ("infinity" if direction > 0 else "minus") and limit.find("infinity"):
                raise node.location.refusal("a sum must run upwards", UnsupportedError)
            if not limit.find("infinity"):
                ends.append(direction * (direction * self.rational(limit, point)).floor())
                continue
            found = [_end(powers, variables, direction) for powers in products(body, "", node.value)]
            if None in found:
                raise node.location.refusal("this sum has infinitely many terms", _Endless)
            ends.append(direction * max(end for end in found if end is not None).ceil())
        self.spend(max(ends[1] - ends[0], 0))
        return range(ends[0], ends[1] + 1)


def _end(powers: list[Power], variables: dict[str, Affine], direction: int) -> Rational | None:
    """Return a bound on ``direction*k``, past which one of the factors is zero."""
    ends = []
    for factor, exponent in powers:
        parts = factor.children[0].children if factor.kind == "truth" else factor.children
        forms = [form for part in parts if (form := affine(part, variables))]
        if len(forms) == len(parts) > 0:
            for form in _vanishing(factor, forms, exponent, direction):
                if form.k * direction < 0:
                    ends.append(abs(form.constant / form.k) + 1)
    return min(ends, default=None)


def _is_integral(form: Affine) -> bool:
    return form.k in ZZ and form.constant in ZZ


def _vanishing(factor: Node, forms: list[Affine], exponent: int, direction: int) -> list[Affine]:
    """Return forms such that, in this direction, the factor is zero where one of them is negative."""
    if factor.kind == "truth" and exponent > 0:
        gap = forms[0].plus(forms[1], -1)
        return {"<": [gap.times(-1)], ">": [gap], "=": [gap, gap.times(-1)], "!": []}[factor.children[0].value[0][0]]
    if factor.value in ("factorial", "gamma") and exponent < 0:
        return [form for form in forms if _is_integral(form)]
    if factor.value != "binomial" or exponent < 0 or not _is_integral(forms[1]):
        return []
    top, bottom = forms
    is_natural = _is_integral(top) and top.k * direction >= 0 and top.constant >= 0
    rest = top.plus(bottom, -1)
    # A negative lower argument gives zero, unless both are negative integers and the upper one is no less.
    is_plain = is_natural or (not top.k and top.constant not in ZZ)
    return [bottom] * is_plain + [rest] * is_natural
