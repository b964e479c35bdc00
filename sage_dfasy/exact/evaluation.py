"""
The value of a formula in standard form: as an exact number, as a ball, or in the arithmetic of a subclass.

Formulas may also have nodes of the kind "exact", whose ``value`` is an ``ExactNumber``, and "constant", whose ``value``
is "euler_gamma" or "catalan". Branches are principal.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.balls import Ball, complex_balls, is_finite
from ..closure.function_series import INVERSES, as_logarithm
from ..errors import PrecisionError, UnsupportedError
from ..syntax.trees import Node
from . import elementary, special
from .identities import is_zero, sign, simplified
from .numbers import ONE, PI, ZERO, ExactNumber, I


class Evaluator:
    """
    Walks over a formula. ``values`` are those of its variables; the parts without any are evaluated exactly.

    A subclass gives ``constant``, ``inverse``, ``exp``, ``log``, ``power`` and, if it can, ``gamma``, ``absolute`` and
    ``term``. Its values can be added and multiplied. Evaluators that share ``constants`` share that work.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.exact.evaluation import BallEvaluator
        sage: BallEvaluator({"x": CBF(1)}, 53)(call("arctan", name("x"))).real()
        [0.78539816339744... +/- ...]
    """

    def __init__(self, values: Mapping[str, Any], constants: dict[Node, Any] | None = None) -> None:
        self.values, self.constants = values, {} if constants is None else constants
        self._known: dict[Node, Any] = {}

    def exact(self, node: Node) -> ExactNumber | None:
        """Return the value of a formula that has no variable."""
        if node not in self.constants:
            varies = any(part.kind in ("name", "term", "sequence") for part in node.walk())
            self.constants[node] = None if varies else ExactEvaluator({})(node)
        return self.constants[node]

    def __call__(self, node: Node) -> Any:
        if node not in self._known:
            value = self.exact(node)
            self._known[node] = self._walk(node) if value is None else self.constant(value)
        return self._known[node]

    def _walk(self, node: Node) -> Any:
        kind, children = node.kind, node.children
        if kind == "name":
            return self.values[node.value]
        if kind == "minus":
            return -self(children[0])
        if kind == "sum":
            return sum(map(self, children[1:]), self(children[0]))
        if kind == "product":
            factors = [self(x) if sign == "*" else self.inverse(self(x)) for sign, x in zip(node.value, children)]
            return math.prod(factors[1:], start=factors[0])
        if kind == "power":
            return self._power(*children)
        if kind == "call":
            return self._call(node)
        if kind in ("term", "sequence"):
            return self.term(node)
        raise self.refusal(node)

    def refusal(self, node: Node) -> Exception:
        what = f"the function {node.value}" if node.kind == "call" else f"a {node.kind}"
        return node.location.refusal(f"{what} is not supported here", UnsupportedError)

    def _power(self, base: Node, exponent: Node) -> Any:
        value, root = self.exact(exponent), self.exact(base)
        if value is not None:
            return self.power(self(base), value)
        return self.exp(self(exponent) * (self.log(self(base)) if root is None else self.constant(_log(root))))

    def _call(self, node: Node) -> Any:
        name, one = node.value, self.constant(ONE)
        if name in INVERSES:
            if (node, name) not in self.constants:  # the same tree each time, for its constants to be found again
                self.constants[node, name] = as_logarithm(node)  # type: ignore[index]
            scale, inner = self.constants[node, name]  # type: ignore[index]
            return self.constant(elementary.of_algebraic(scale)) * self.log(self(inner))
        if name.rstrip("h") in ("sin", "cos", "tan"):
            unit = ONE if name.endswith("h") else I
            up, down = (self.exp(self(node.children[0]) * self.constant(unit * k)) for k in (1, -1))
            sine, cosine = (up + -down) * self.constant(1 / (2 * unit)), (up + down) * self.constant(ONE / 2)
            return sine if name[0] == "s" else cosine if name[0] == "c" else sine * self.inverse(cosine)
        if name in ("exp", "log", "gamma", "abs"):
            return getattr(self, "absolute" if name == "abs" else name)(self(node.children[0]))
        if name == "factorial":
            return self.gamma(self(node.children[0]) + one)
        if name in ("min", "max"):
            x, y = map(self, node.children)
            gap = self.absolute(x + -y)
            return (x + y + (gap if name == "max" else -gap)) * self.constant(ONE / 2)
        if name in ("binomial", "pochhammer"):
            return self._factorial_power(node)
        raise self.refusal(node)

    def _factorial_power(self, node: Node) -> Any:
        (x, y), one, count = map(self, node.children), self.constant(ONE), self.exact(node.children[1])
        step = -1 if node.value == "binomial" else 1
        if count is not None and count.rational is not None and count.rational in ZZ and count.rational >= 0:
            limits.FACTORIAL.check(count.rational)
            first = self.constant(special.gamma(count + 1) ** min(step, 0))
            return math.prod((x + self.constant(ONE * step * k) for k in range(int(count.rational))), start=first)
        if step > 0:
            return self.gamma(x + y) * self.inverse(self.gamma(x))
        return self.gamma(x + one) * self.inverse(self.gamma(y + one) * self.gamma(x + -y + one))

    def constant(self, value: ExactNumber) -> Any:
        raise NotImplementedError

    def inverse(self, value: Any) -> Any:
        raise NotImplementedError

    def exp(self, value: Any) -> Any:
        raise NotImplementedError

    def log(self, value: Any) -> Any:
        raise NotImplementedError

    def power(self, value: Any, exponent: ExactNumber) -> Any:
        raise NotImplementedError

    def gamma(self, value: Any) -> Any:
        raise UnsupportedError("the gamma function is not supported here")

    def absolute(self, value: Any) -> Any:
        raise UnsupportedError("an absolute value is not supported here")

    def term(self, node: Node) -> Any:
        raise self.refusal(node)


def _nonzero(value: ExactNumber) -> ExactNumber:
    if is_zero(value):
        raise ZeroDivisionError("a division by zero, or the logarithm of zero")
    if all(value.ball(prec).contains_zero() for prec in elementary.PRECISIONS):
        raise PrecisionError("a divisor seems to be zero, but is not proved so")
    return value


def _log(value: ExactNumber) -> ExactNumber:
    return elementary.log(_nonzero(value))


class ExactEvaluator(Evaluator):
    """
    Evaluates to exact numbers. Where the formula is undefined, it raises ``ZeroDivisionError``.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, number
        sage: from sage_dfasy.exact.evaluation import ExactEvaluator
        sage: ExactEvaluator({})(call("arcsin", number(1/2)))
        1/6*pi()^(1)
    """

    def __call__(self, node: Node) -> ExactNumber:
        if node.kind == "number":
            return elementary.of_algebraic(node.value)
        if node.kind == "constant":
            return ExactNumber.generator(node.value)
        if node.kind in ("pi", "exact"):
            return node.value or (PI if node.kind == "pi" else ZERO)
        if node not in self._known:
            self._known[node] = self._walk(node)
        return self._known[node]

    def exact(self, node: Node) -> ExactNumber:
        return self(node)

    def _call(self, node: Node) -> ExactNumber:
        name, arguments = node.value, [self(child) for child in node.children if child.kind != "list"]
        rationals = [x.rational for x in arguments]
        if name == "floor":
            whole = ZZ(arguments[0].ball(4096 if rationals[0] is None else 64).real().mid().round())
            whole = whole - (sign(arguments[0] - whole) < 0) if rationals[0] is None else rationals[0].floor()
            if not sign(arguments[0] - whole) >= 0 > sign(arguments[0] - whole - 1):
                raise PrecisionError("a number is too large to be rounded")
            return ExactNumber.of(whole)
        if name == "binomial" and None not in rationals and rationals[1] in ZZ:
            limits.INDEX.check(abs(lower := ZZ(rationals[1])))
            if lower < 0 or rationals[0] in ZZ:
                return ExactNumber.of(ZZ(rationals[0]).binomial(lower) if lower >= 0 else 0)
        if name == "zeta" and rationals[0] is not None:
            return special.zeta(rationals[0], *arguments[1:])
        if name == "psi":
            return special.digamma(arguments[0])
        if name in ("bessel_I", "bessel_J", "bessel_K", "erf") and sign(arguments[-1]) > 0:
            return ExactNumber.generator(name, *arguments)
        value = super()._call(node)
        if name in INVERSES and value.ball(256).imag().contains_zero() and _has_real_value(name, arguments[0]):
            return elementary.parts(value)[0]
        return value

    def constant(self, value: ExactNumber) -> ExactNumber:
        return value

    def inverse(self, value: ExactNumber) -> ExactNumber:
        return _nonzero(value).inverse()

    def exp(self, value: ExactNumber) -> ExactNumber:
        return elementary.exp(value)

    def log(self, value: ExactNumber) -> ExactNumber:
        return _log(value)

    def power(self, value: ExactNumber, exponent: ExactNumber) -> ExactNumber:
        if exponent.rational is not None and exponent.rational in ZZ and exponent.rational >= 0:
            return elementary.power(value, exponent)
        if is_zero(value) and elementary.is_real(exponent) and sign(exponent) > 0:
            return ZERO
        return elementary.power(_nonzero(value), exponent)

    def gamma(self, value: ExactNumber) -> ExactNumber:
        result = special.gamma(simplified(value))
        if not is_finite(result.ball(256)):
            raise PrecisionError("a gamma value seems to be a pole, but is not proved so")
        return result

    def absolute(self, value: ExactNumber) -> ExactNumber:
        return elementary.modulus(simplified(value))


def _has_real_value(name: str, argument: ExactNumber) -> bool:
    if not elementary.is_real(argument):
        return False
    if name == "arccosh":
        return sign(argument - 1) >= 0
    return name in ("arctan", "arcsinh") or sign(1 - argument * argument) >= 0


class BallEvaluator(Evaluator):
    """
    Evaluates to complex balls. It raises ``PrecisionError`` unless each step is analytic on its whole ball.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import call, name
        sage: from sage_dfasy.exact.evaluation import BallEvaluator
        sage: BallEvaluator({"x": CBF(-1)}, 53)(call("log", name("x")))
        Traceback (most recent call last):
        ...
        PrecisionError: a ball meets a pole or a branch cut
    """

    def __init__(self, values: Mapping[str, Any], prec: int, constants: dict[Node, Any] | None = None) -> None:
        super().__init__(values, constants)
        self.prec = prec

    def constant(self, value: ExactNumber) -> Ball:
        return value.ball(self.prec)

    def inverse(self, value: Ball) -> Ball:
        if value.contains_zero():
            raise PrecisionError("a ball meets a pole or a branch cut")
        return ~value

    def exp(self, value: Ball) -> Ball:
        return value.exp()

    def log(self, value: Ball) -> Ball:
        if not avoids_cut(value):
            raise PrecisionError("a ball meets a pole or a branch cut")
        return value.log()

    def power(self, value: Ball, exponent: ExactNumber) -> Ball:
        whole = exponent.rational
        if whole is not None and whole in ZZ:
            return (self.inverse(value) if whole < 0 else value) ** ZZ(abs(whole))
        return (
            self.log(value) * (exponent.ball(self.prec) if whole is None else complex_balls(self.prec)(QQ(whole)))
        ).exp()


def avoids_cut(ball: Ball) -> bool:
    """
    Tell whether a ball is proved to miss zero and the negative axis.

    EXAMPLES::

        sage: from sage_dfasy.exact.evaluation import avoids_cut
        sage: avoids_cut(CBF(-1, 1)), avoids_cut(CBF(-1))
        (True, False)
    """
    return bool(ball.real() > 0 or not ball.imag().contains_zero())
