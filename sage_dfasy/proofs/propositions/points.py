"""Check a claim at one index after another: with balls, and exactly where balls cannot tell."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Protocol

from sage.rings.integer_ring import ZZ

from ...arithmetic.balls import AnyBall, Ball, RealBall, complex_balls, is_finite, real_balls
from ...closure.function_series import INVERSES
from ...errors import InputError, PrecisionError, UnsupportedError
from ...exact.elementary import is_real
from ...exact.evaluation import BallEvaluator, ExactEvaluator
from ...exact.identities import is_zero, sign
from ...exact.numbers import ExactNumber
from ...operators.terms import ExactSequence
from ...progress import report
from ...syntax.trees import COMPARISONS, Node
from .logic import assertions, is_meaningful, truth

_PREC = 128
_MOST_BITS = 2**22
_KEPT = 2100  # terms of one sequence: shifts are limited to half of this


class HasTerms(Protocol):
    @property
    def sequence(self) -> ExactSequence: ...

    def term(self, index: int) -> ExactNumber: ...


class Unclear(UnsupportedError):
    """At ``index``, the two sides agree to many digits, and are not proved equal."""

    def __init__(self, index: int) -> None:
        super().__init__(f"at n = {ZZ(index)} the two sides agree to many digits, but are not proved equal")
        self.index = index


class RealEvaluator(ExactEvaluator):
    """
    Evaluates exactly. A formula that leaves the reals is undefined, and raises ``ZeroDivisionError``.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.points import RealEvaluator
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: left, _ = read_proposition("log(n - 3) > 0", ["a"]).tree.children
        sage: RealEvaluator({"n": 2}, {})(left)
        Traceback (most recent call last):
        ...
        ZeroDivisionError: a logarithm, a root or an arc that is not real
    """

    def __init__(self, values: Mapping[str, Any], operands: Mapping[str, HasTerms]) -> None:
        super().__init__(values)
        self.operands = operands

    def _walk(self, node: Node) -> ExactNumber:
        if node.kind == "truth":
            left, right = map(self, node.children[0].children)
            return ExactNumber.of(int(COMPARISONS[node.children[0].value[0]](sign(left - right), 0)))
        value = super()._walk(node)
        may_leave = node.kind == "power" or (node.kind == "call" and node.value in ("log", *INVERSES))
        if may_leave and value.rational is None and not is_real(value):
            raise ZeroDivisionError("a logarithm, a root or an arc that is not real")
        return value

    def term(self, node: Node) -> ExactNumber:
        operand, index = self.operands[node.value], self(node.children[0]).rational
        if index is None or index not in ZZ or index < operand.sequence.offset:
            raise ZeroDivisionError("an index at which there is no term")
        return operand.term(int(index))


class _Window:
    """The latest terms of a sequence, as its index advances."""

    def __init__(self, sequence: ExactSequence) -> None:
        self.sequence, self._next = sequence, 0
        self._fractions: dict[int, tuple[Any, Any]] = {}
        self._balls: dict[int, Ball] = {}
        self._stream: Iterator[tuple[Any, Any]] = iter(())
        self._span = 8

    def ball(self, index: int, prec: int) -> Ball:
        if index not in self._fractions:
            self._reach(index)
        if index not in self._balls or self._balls[index].parent().precision() != prec:
            (top, bottom), ring = self._fractions[index], complex_balls(prec)
            is_rational = top.parent() is ZZ
            self._balls[index] = (
                ring(top) if is_rational else ring(self.sequence.field.ball(top, prec).real())
            ) / bottom
        return self._balls[index]

    def _reach(self, index: int) -> None:
        if not self._fractions or not self._next <= index < self._next + _KEPT:
            if self._fractions and self._next - _KEPT < index < self._next:
                self._span = max(self._span, self._next - index + 8)
            self._fractions, self._balls, self._next = {}, {}, max(index - self._span, self.sequence.offset)
            self._stream = self.sequence.fractions(self._next, 10**15)
        while self._next <= index:
            self._fractions[self._next] = next(self._stream)
            self._next += 1
            self._fractions.pop(self._next - 2 * self._span, None)
            self._balls.pop(self._next - 2 * self._span, None)


class _Balls(BallEvaluator):
    """Evaluates at an index. It raises ``PrecisionError`` unless the formula is proved to be defined and real."""

    def __init__(self, n: int, prec: int, checker: Checker) -> None:
        super().__init__({"n": complex_balls(prec)(n)}, prec, checker.constants)
        self.checker = checker

    def _walk(self, node: Node) -> Ball:
        if node.kind == "truth":
            left, right = map(self, node.children[0].children)
            holds = COMPARISONS[node.children[0].value[0]](_sign(left - right), 0)
            return complex_balls(self.prec)(int(holds))
        if node.kind == "call" and node.value == "floor":
            return complex_balls(self.prec)(_integer(self(node.children[0]).real().floor()))
        value = super()._walk(node)
        if not is_finite(value):
            raise PrecisionError("a ball meets a pole")
        if node.kind == "call" and node.value in INVERSES:
            _check_domain(node.value, self(node.children[0]).real())
        return value if value.imag().is_zero() else complex_balls(self.prec)(value.real())

    def _power(self, base: Node, exponent: Node) -> Ball:
        value = self(exponent).real()
        if value.is_exact() and value.contains_integer() and abs(value) < 2**40:
            return self.power(self(base), ExactNumber.of(_integer(value)))
        return (self.log(self(base)) * self(exponent)).exp()

    def gamma(self, value: Ball) -> Ball:
        return value.gamma()

    def absolute(self, value: Ball) -> Ball:
        return value.parent()(abs(value.real()))

    def term(self, node: Node) -> Ball:
        index, window = _integer(self(node.children[0]).real()), self.checker.window(node)
        if index < window.sequence.offset:
            raise PrecisionError("there is no such term")
        return window.ball(index, self.prec)


def _integer(ball: Any) -> int:
    if not (ball.is_exact() and ball.contains_integer()):
        raise PrecisionError("a ball is no integer")
    return int(ball.mid().round())


def _sign(ball: AnyBall) -> int:
    value = ball.real()
    if not (value > 0 or value < 0 or value.is_zero()):
        raise PrecisionError("a ball contains zero")
    return 1 if value > 0 else -1 if value < 0 else 0


def _signed(ball: Ball) -> RealBall:
    _sign(ball)
    return ball.real()


def _check_domain(name: str, argument: Any) -> None:
    if not (name in ("arctan", "arcsinh") or (argument > 1 if name == "arccosh" else abs(argument) < 1)):
        raise PrecisionError("a ball leaves the real domain of a function")


class Checker:
    """
    Decides a claim at given indices. ``equalities`` lists those seen so far where a claimed bound is attained.

    EXAMPLES::

        sage: from sage_dfasy.proofs.propositions.points import Checker
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: list(Checker(read_proposition("log(n) > 0", ["a"]).tree, {}, {}).verdicts(0, 3))
        [(0, None), (1, False), (2, True)]
    """

    def __init__(self, tree: Node, operands: Mapping[str, HasTerms], constants: dict[Node, Any]) -> None:
        self.tree, self.operands, self.constants = tree, operands, constants
        self.equalities: list[int] = []
        self.values: dict[Node, RealBall] = {}  # of the left side minus the right, at the last index
        self.cause = ""  # why the claim was last undefined
        self._bounds = {x for x in assertions(tree) if x.kind == "relation" and x.value[0] in ("<=", ">=")}
        self._prec = _PREC
        self._windows: dict[Node, _Window] = {}
        self._shared: dict[tuple[str, Any], _Window] = {}

    def window(self, term: Node) -> _Window:
        """Terms share a window if their indices stay close."""
        if term not in self._windows:
            far = RealEvaluator({"n": ExactNumber.of(10**9)}, {})(term.children[0]).rational
            key = term.value, (far + 10**4) // 10**5  # type: ignore[operator]
            self._windows[term] = self._shared.setdefault(key, _Window(self.operands[term.value].sequence))
        return self._windows[term]

    def verdicts(self, start: int, stop: int) -> Iterator[tuple[int, bool | None]]:
        """Yield each index with the truth of the claim, which is ``None`` where it is undefined."""
        for n in range(start, stop):
            report("checking terms", n - start, stop - start)
            balls, self.values = [_Balls(n, self._prec, self)], {}
            yield n, truth(self.tree, n, lambda relation, n=n, balls=balls: self._signs(relation, n, balls))  # type: ignore[misc]

    def is_meaningful(self, n: int) -> bool:
        """Tell whether all that the claim says of an index is defined."""
        balls = [_Balls(n, self._prec, self)]
        return is_meaningful(self.tree, n, lambda relation: self._signs(relation, n, balls))

    def _signs(self, relation: Node, n: int, balls: list[_Balls]) -> frozenset[int] | None:
        try:
            self.values[relation] = self._difference(relation, n, balls)
        except ZeroDivisionError as cause:
            self.cause = str(cause) or "a division by zero"
            return None
        value = _sign(self.values[relation])
        self.equalities += [n] * (not value and relation in self._bounds and self.equalities[-1:] != [n])
        return frozenset((value,))

    def _difference(self, relation: Node, n: int, balls: list[_Balls]) -> RealBall:
        """Enclose the difference of the sides in a ball that tells its sign."""
        left, right = relation.children
        with suppress(PrecisionError):
            return _signed(balls[0](left) - balls[0](right))
        balls[0] = _Balls(n, 2 * self._prec, self)
        try:
            value = _signed(balls[0](left) - balls[0](right))
        except PrecisionError:
            return self._exact_difference(relation, n)
        self._prec *= 1 if value.is_zero() else 2  # the sides tend to come closer
        return value

    def _exact_difference(self, relation: Node, n: int) -> RealBall:
        with suppress(PrecisionError, InputError):  # a tie inside the formula, or numbers past the limits
            left, right = map(RealEvaluator({"n": ExactNumber.of(n)}, self.operands), relation.children)
            value = left - right
            if value.rational is not None or is_zero(value):
                return real_balls(_PREC)(value.rational or 0)
            return self._refined(value.ball, n)

        def enclose(prec: int) -> Ball:
            balls = _Balls(n, prec, self)
            return balls(relation.children[0]) - balls(relation.children[1])

        return self._refined(enclose, n)

    def _refined(self, enclose: Callable[[int], Ball], n: int) -> RealBall:
        prec = 4 * self._prec
        while prec <= max(min(_MOST_BITS, 4096 + 40 * abs(n) * abs(n).bit_length()), 4 * self._prec):
            with suppress(PrecisionError):
                return _signed(enclose(prec))
            prec *= 2
        raise Unclear(n)
