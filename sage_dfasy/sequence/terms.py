"""What a sequence holds: its terms and its equations."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeVar

from .. import limits
from ..arithmetic.balls import Number, Polynomial
from ..arithmetic.embeddings import export, polynomial_from
from ..closure.transcendental import Monomial
from ..errors import InputError, _NoSuchTerm
from ..operators.linear import LinearOperator
from ..operators.terms import ExactSequence
from ..pickles import Stored
from ..progress import guarded
from ..reading import ore, sources
from ..reading.numbers import read_integer

Self = TypeVar("Self", bound="Terms")

_BLOCK = 64  # terms that an iterator computes ahead


class Terms(Stored):
    """The part of ``PRecursiveSequence`` that the others build on."""

    _reading: sources.Reading
    _assumptions: tuple[str, ...] = ()
    _equation: Any = None  # the algebraic equation of the generating function, if one was given

    @classmethod
    def _from_reading(
        cls: type[Self], reading: sources.Reading, assumptions: tuple[str, ...] = (), equation: Any = None
    ) -> Self:
        sequence = cls.__new__(cls)
        sequence._reading, sequence._assumptions, sequence._equation = reading, assumptions, equation
        return sequence

    def _state(self) -> tuple[Any, ...]:
        return self._reading, self._assumptions, self._equation

    @classmethod
    def _restored(cls: type[Self], *state: Any) -> Self:
        return cls._from_reading(*state)

    @property
    def _exact(self) -> ExactSequence:
        return self._reading.exact

    @property
    def _factor(self) -> Monomial | None:
        """The transcendental constant by which the exact terms are to be multiplied."""
        return self._reading.factor

    @property
    def offset(self) -> int:
        r"""
        The first index.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("a(n) = 2*a(n-1), a(3) = 1").offset
            3
        """
        return self._exact.offset

    @property
    def assumptions(self) -> tuple[str, ...]:
        r"""
        What is taken without proof: the guessed recurrences of this sequence, or of those that it was made from.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("a(n) = 2*a(n-1)", [1]).assumptions
            ()
        """
        return self._assumptions

    @guarded
    def __getitem__(self, index: Any) -> Any:
        r"""
        Return an exact term, or a list of them. A negative index is an index like any other.

        Terms with a transcendental constant, such as ``e`` or ``sqrt(pi)``, are symbolic expressions.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: f = PRecursiveSequence("a(n+1) = 2*a(n)", ["1/4"], offset=-2)
            sage: f[-1], f[:3], f[0:7:3]
            (1/2, [1/4, 1/2, 1, 2, 4], [1, 8, 64])
        """
        if not isinstance(index, slice):
            return self._term(self._exact.term(self._index(index)))
        if index.stop is None:
            raise InputError("the sequence has no end, so a slice needs one, as in f[0:10]")
        start = self.offset if index.start is None else self._index(index.start)
        stop = read_integer(index.stop, "the end of a slice", limit=limits.INDEX)
        step = 1 if index.step is None else read_integer(index.step, "the step of a slice", least=1)
        limits.SLICE.check(stop - start)
        fractions = islice(self._exact.fractions(start, max(start, stop)), 0, None, step)
        return [self._term(top / bottom) for top, bottom in fractions]

    def __iter__(self) -> Iterator[Any]:
        r"""
        Iterate over the terms from ``offset`` on, without end.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: next(term for term in catalog.catalan() if term > 1000)
            1430
        """
        start, size = self.offset, 1
        while True:
            yield from self[start : start + size]
            start, size = start + size, min(2 * size, _BLOCK)

    def __length_hint__(self) -> int:
        # list(f) and tuple(f) ask for this first. They would pass over a TypeError, and then fill the memory.
        raise InputError("the sequence has no end, so a list of its terms needs one, as in f[0:10]")

    def __contains__(self, value: Any) -> bool:
        raise TypeError("the sequence has no end, so it cannot be searched; use a slice, as in x in f[0:100]")

    def _term(self, element: Number) -> Any:
        if self._factor is None:
            return self._export(element)
        from ..constants.multiples import as_product
        from ..output.closed_forms import write_product
        from ..output.symbolic import to_symbolic

        return to_symbolic(write_product(as_product(self._factor))) * export(element, self._exact.field)

    def _index(self, index: Any) -> int:
        position = read_integer(index, "an index", limit=limits.INDEX)
        if position < self.offset:
            raise _NoSuchTerm(f"there is no term at index {position}: the sequence starts at {self.offset}")
        return position

    def _export(self, element: Number) -> Number:
        return export(element, self._exact.field, self._reading.generator)

    @guarded
    def recurrence(self, algebra: Any = None) -> Any:
        r"""
        Return the recurrence, made homogeneous. Printing the sequence shows from which index it holds.

        INPUT:

        - ``algebra`` -- (optional) an ``OreAlgebra`` or a Sage ``OrePolynomialRing`` in the shift

        OUTPUT: an element of ``algebra``, or else the list ``[p_0, ..., p_r]`` of polynomials in ``n``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_ode("(1-4*z)*Dz - 2", [1]).recurrence()
            [-4*n - 2, n + 1]
        """
        return self._operator(self._exact.recurrence, algebra)

    @guarded
    def ode(self, algebra: Any = None) -> Any:
        r"""
        Return a differential operator that annihilates the sum of ``a(n)*z^n`` over ``n >= offset``.

        INPUT:

        - ``algebra`` -- (optional) an ``OreAlgebra`` or a Sage ``OrePolynomialRing`` in the derivation

        OUTPUT: an element of ``algebra``, or else the list ``[q_0, ..., q_s]`` of polynomials in ``z``

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence("(n+1)*a(n+1) = (4*n+2)*a(n)", [1]).ode()
            [2, 4*z - 1]
        """
        from ..operators.conversion import to_ode

        return self._operator(self._exact.ode or to_ode(self._exact), algebra)

    def _operator(self, operator: LinearOperator, algebra: Any) -> list[Polynomial] | Any:
        rows = [[self._export(c) for c in p.list()] for p in operator.coefficients]
        if algebra is not None:
            return ore.write_operator(rows, algebra, shift=operator.variable == "n")
        if self._reading.generator is not None:
            return [self._reading.generator.parent()[operator.variable](row) for row in rows]
        return [polynomial_from(row, operator.variable) for row in rows]
