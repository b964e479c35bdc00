"""The terms that linear equations define, computed one by one from the equations as they are written."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from .. import limits
from ..arithmetic.embeddings import simplest
from ..errors import InputError, UnsupportedError
from ..limits import brief
from ..operators.contradictions import Contradiction
from ..progress import report
from ..syntax.trees import Node
from .linear_equations import Equation, extent, has_terms
from .natural_boundaries import FiniteValues
from .transcendental import Combination, terms_of
from .values import Point, Undefined, Value

_WEIGHT = 10  # of a step, beside one in a formula: here the numbers are long

Key = tuple[str, int]  # the name of a sequence, and an index
Form = dict[Key | None, Value]  # a linear combination of terms; the key None has the constant


class TermsError(InputError):
    """
    The equations are understood, but a term is missing or contradicts them.

    EXAMPLES::

        sage: from sage_dfasy.closure.unrolling import TermsError
        sage: isinstance(TermsError("too few terms"), ValueError)
        True
    """


class WrongTerm(TermsError, Contradiction):
    """
    A term contradicts the equations.

    EXAMPLES::

        sage: from sage_dfasy.closure.unrolling import WrongTerm
        sage: WrongTerm("a(1) is 3").is_doubtful
        False
    """


class _Probe(FiniteValues):
    """Evaluates with the known terms. Of the others, ``unit`` counts as 1 and the rest as 0."""

    def __init__(self, known: Mapping[Key, Value]) -> None:
        super().__init__()
        self.known = known
        self.unit: Key | None = None
        self.touched: set[Key] = set()

    def _term(self, node: Node, point: Point) -> Value:
        index = self.rational(node.children[0], point)
        if index not in ZZ:
            raise node.location.refusal(f"an index must be an integer, but this one is {brief(index)}")
        key = node.value, int(index)
        self.touched.add(key)
        return self.known[key] if key in self.known else QQ(int(key == self.unit))

    def _summation(self, node: Node, point: Point) -> Value:
        if not has_terms(node):
            return super()._summation(node, point)
        return sum((self(node.children[0], {**point, node.value: QQ(k)}) for k in self.indices(node, point)), QQ(0))

    def form(self, formula: Node, point: Point) -> Form:
        """Return a linear formula as a combination of the terms that are not known."""
        self.unit, self.touched = None, set()
        form: Form = {None: self(formula, point)}
        unknown = sorted(self.touched - self.known.keys())
        limits.ORDER.check(len(unknown))
        for self.unit in unknown:
            form[self.unit] = self(formula, point) + -form[None]
            if isinstance(form[self.unit], Combination):
                raise formula.location.refusal("a coefficient of this recurrence is transcendental", UnsupportedError)
        return form


def _plus(form: Form, other: Form, factor: Value) -> Form:
    total = dict(form)
    for key, value in other.items():
        total[key] = value * factor + total.get(key, QQ(0))
    return {key: v if isinstance(v, Combination) else simplest(v) for key, v in total.items() if terms_of(v)}


class Unroller:
    """
    Solves the equations in the order of their last terms. The sequence ``name`` has terms from ``starts[name]`` on.

    An equation is passed over where it is undefined or needs an earlier term. One without a range also is where it
    contradicts a term in ``excusable``: ``failures`` lists these, with the index and whether other terms took part.

    EXAMPLES::

        sage: from sage_dfasy.closure.formulas import name
        sage: from sage_dfasy.closure.linear_equations import Equation
        sage: from sage_dfasy.closure.unrolling import Unroller
        sage: from sage_dfasy.syntax.trees import Node, difference
        sage: rule = Equation(difference(Node("term", "a", (name("n"),)), name("n")), "a")
        sage: Unroller([rule], "n", {"a": 0}, {}, set()).term("a", 7)
        7
    """

    def __init__(
        self,
        equations: Sequence[Equation],
        index: str,
        starts: Mapping[str, int],
        values: Mapping[Key, Value],
        excusable: set[Key],
    ) -> None:
        self.index, self.starts, self.known = index, starts, dict(values)
        self.extents = {equation: extent(equation, index) for equation in equations}
        self.failures: list[tuple[Key, int, bool, TermsError]] = []
        self.used: set[Key] = set()
        self._excusable, self._probe = excusable, _Probe(self.known)
        self._pending: dict[Key, Form] = {}  # terms as combinations of terms that are still free
        self._level = self._origin = min(starts.values())
        self._slack = sum(high - low + step for step, low, high in self.extents.values())
        # From here on, each equation holds wherever it applies.
        self.firsts = {
            equation: max(equation.settled, -((low - max(starts.values())) // step))
            for equation, (step, low, _) in self.extents.items()
        }
        self._is_strict = False
        self.advance(max(index for _, index in [*values, *starts.items()]) + self._slack)
        self.advance(max(step * self.firsts[one] + high for one, (step, _, high) in self.extents.items()) + self._slack)
        self._is_strict = True

    def effort(self) -> int:
        return _WEIGHT * self._probe.effort()

    def advance(self, stop: int) -> None:
        """Use the equations whose terms have indices up to ``stop``."""
        limits.GAP.check(stop - self._origin)
        while self._level <= stop:
            report("computing terms from the equations", self._level - self._origin, stop - self._origin)
            for equation, (step, _, high) in self.extents.items():
                n, rest = divmod(self._level - high, step)
                is_meant = equation.ranged or n >= min(self._origin, 0)
                if not rest and is_meant and equation.applies(n) and not self._use(equation, n):
                    self.firsts[equation] = max(self.firsts[equation], n + 1)
            self._level += 1

    def _use(self, equation: Equation, n: int) -> bool:
        try:
            form = self._probe.form(equation.formula, {self.index: QQ(n)})
        except Undefined as reason:
            if self._is_strict and n >= self.firsts[equation]:
                raise TermsError(f"the recurrence is undefined at {self.index} = {n}: {reason}") from None
            return False
        touched = self._probe.touched
        top = max(touched, key=lambda key: (key[0] == equation.name, key[1]), default=None)
        early = sorted(key for key in touched - self.known.keys() if key[1] < self.starts[key[0]])
        needed = [key for key in early if form[key]]
        if needed and self._is_strict:
            raise self._missing(needed)
        if needed or (early and (top in early or not equation.ranged)):
            return False
        form = _plus({}, form, QQ(1))
        for key in [key for key in form if key in self._pending]:
            form = _plus(form, self._pending[key], form.pop(key))
        if unknown := [key for key in form if key is not None]:
            self._solve(max(unknown, key=lambda key: (key[1], key == top, key)), form)
        elif form:
            failure = self._contradiction(equation, n, top)
            if equation.ranged or top not in self._excusable:
                raise failure
            self.failures.append((top, n, len(touched) > 1, failure))
            return False
        self.used |= touched
        return True

    def _solve(self, key: Key, form: Form) -> None:
        solved = _plus({}, form, -1 / form.pop(key))
        for other, combination in self._pending.items():
            if key in combination:
                self._pending[other] = _plus(combination, solved, combination.pop(key))
        self._pending[key] = solved
        for other in [other for other, combination in self._pending.items() if set(combination) <= {None}]:
            self.known[other] = self._pending.pop(other).get(None, QQ(0))

    def _contradiction(self, equation: Equation, n: int, top: Key | None) -> TermsError:
        where = f"the recurrence at {self.index} = {n}"
        if top in self.known:
            others = {key: value for key, value in self.known.items() if key != top}
            form = _Probe(others).form(equation.formula, {self.index: QQ(n)})
            if len(form) == 2 and form[top] and not isinstance(form[None], Combination):
                implied = simplest(-form[None] / form[top])
                return WrongTerm(
                    f"{top[0]}({top[1]}) is {brief(self.known[top])}, but {where} implies {brief(implied)}"
                )
        return WrongTerm(f"{where} contradicts the earlier terms")

    def _missing(self, keys: Sequence[Key]) -> TermsError:
        names = [f"{name}({index})" for name, index in keys]
        return TermsError(f"too few terms: {', '.join(names[:20])} {'is' if len(names) == 1 else 'are'} needed")

    def term(self, name: str, index: int) -> Value:
        key = name, index
        for stop in range(index, index + self._slack + 1):
            if key in self.known:
                return self.known[key]
            self.advance(stop)
        if key in self.known:
            return self.known[key]
        raise self._missing(sorted(other for other in self._pending.get(key, [key]) if other is not None) or [key])
