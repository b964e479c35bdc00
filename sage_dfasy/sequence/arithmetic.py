"""New sequences from old ones. This keeps names, assumptions and constants; ``operators`` finds the recurrences."""

from __future__ import annotations

from typing import Any

from .. import limits
from ..arithmetic.embeddings import generator_among
from ..closure.transcendental import ONE, Monomial
from ..errors import InputError, UnsupportedError
from ..operators import arithmetic
from ..operators.reduction import is_zero
from ..operators.terms import ExactSequence
from ..progress import guarded
from ..reading.numbers import read_integer
from ..reading.sources import Reading
from .operands import is_operand, operand
from .terms import Self, Terms


def _derived(exact: ExactSequence, factor: Monomial | None, first: Self, *others: Terms) -> Self:
    """Return a sequence with the names of the first operand, and the assumptions of all."""
    operands: list[Terms] = [first, *others]
    names = first._reading
    generator = generator_among(exact.field, [one._reading.generator for one in operands])
    factor = None if factor == ONE or is_zero(exact) else factor
    assumptions = tuple(dict.fromkeys(sentence for one in operands for sentence in one._assumptions))
    return first._from_reading(Reading(exact, names.name, names.index, generator, factor=factor), assumptions)


def _constant(sequence: Terms) -> Monomial:
    return sequence._factor or ONE


def _sum(own: Self, other: Any, signs: tuple[int, int]) -> Self:
    if not is_operand(other):
        return NotImplemented
    other = operand(own, other)
    factors = {one._factor for one in (own, other) if not is_zero(one._exact)}
    if len(factors) > 1:
        raise UnsupportedError(
            "the terms of the two sequences are algebraic multiples of different constants, "
            "so those of their sum cannot be held exactly"
        )
    exact = arithmetic.linear_combination([(signs[0], own._exact), (signs[1], other._exact)])
    return _derived(exact, next(iter(factors), None), own, other)


def _product(own: Self, other: Any, exponents: tuple[int, int]) -> Self:
    if not is_operand(other):
        return NotImplemented
    other = operand(own, other)
    exact = arithmetic.product([(own._exact, exponents[0]), (other._exact, exponents[1])])
    return _derived(exact, _constant(own) ** exponents[0] * _constant(other) ** exponents[1], own, other)


class Arithmetic(Terms):
    """The methods of ``PRecursiveSequence`` that return sequences."""

    __array_ufunc__ = None  # a NumPy number on the left then leaves the operation to this class

    @guarded
    def __add__(self: Self, other: Any) -> Self:
        r"""
        Add term by term, from the first index at which both have a term. ``-`` works likewise.

        INPUT:

        - ``other`` -- a sequence, a number, or a formula in ``n`` as text; on either side

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: (catalog.fibonacci() + "2^n")[:6], (1 - catalog.catalan())[:6]
            ([1, 3, 5, 10, 19, 37], [0, 0, -1, -4, -13, -41])
        """
        return _sum(self, other, (1, 1))

    __radd__ = __add__

    @guarded
    def __sub__(self: Self, other: Any) -> Self:
        return _sum(self, other, (1, -1))

    @guarded
    def __rsub__(self: Self, other: Any) -> Self:
        return _sum(self, other, (-1, 1))

    def __neg__(self: Self) -> Self:
        return _product(self, -1, (1, 1))

    def __pos__(self: Self) -> Self:
        return self

    @guarded
    def __mul__(self: Self, other: Any) -> Self:
        r"""
        Multiply term by term. For the product of the generating functions, see :meth:`convolution`.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: (catalog.catalan() * "(-1)^n/n!")[:5]
            [1, -1, 1, -5/6, 7/12]
        """
        return _product(self, other, (1, 1))

    __rmul__ = __mul__

    @guarded
    def __truediv__(self: Self, other: Any) -> Self:
        r"""
        Divide term by term by a hypergeometric sequence, from the index after its last zero.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: quotient = catalog.motzkin() / "n*3^n"
            sage: quotient.offset, quotient[1:4]
            (1, [1/3, 1/9, 4/81])
        """
        return _product(self, other, (1, -1))

    @guarded
    def __rtruediv__(self: Self, other: Any) -> Self:
        return _product(self, other, (-1, 1))

    @guarded
    def __pow__(self: Self, exponent: Any) -> Self:
        r"""
        Raise each term to an integer power, which may be negative if the sequence is hypergeometric.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: (catalog.fibonacci()^2).recurrence()
            [1, -2, -2, 1]
        """
        exponent = read_integer(exponent, "the exponent", limit=arithmetic.POWER)
        return _derived(arithmetic.product([(self._exact, exponent)]), _constant(self) ** exponent, self)

    @guarded
    def shift(self: Self, k: Any) -> Self:
        r"""
        Return the sequence ``a(n + k)``.

        INPUT:

        - ``k`` -- integer. If it is positive, the first ``k`` terms are dropped; else the sequence starts later

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().shift(2)[:4], catalog.catalan().shift(-2).offset
            ([2, 5, 14, 42], 2)
        """
        k = read_integer(k, "the shift", limit=limits.REACH)
        return _derived(arithmetic.subsequence(self._exact, 1, k), self._factor, self)

    @guarded
    def subsequence(self: Self, step: Any, start: Any = 0) -> Self:
        r"""
        Return the sequence ``a(step*n + start)``.

        INPUT:

        - ``step`` -- a positive integer

        - ``start`` -- integer (default: 0)

        The result starts at the first ``n`` that has a term and is at least 0; with ``step`` 1, as for :meth:`shift`.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.fibonacci().subsequence(2, 1)[:6]
            [1, 2, 5, 13, 34, 89]
        """
        step = read_integer(step, "step", 1, arithmetic.STEP)
        start = read_integer(start, "start", limit=limits.REACH)
        return _derived(arithmetic.subsequence(self._exact, step, start), self._factor, self)

    @guarded
    def partial_sums(self: Self) -> Self:
        r"""
        Return the sums of ``a(k)`` over ``offset <= k <= n``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().partial_sums()[:6]
            [1, 2, 4, 9, 23, 65]
        """
        return _derived(arithmetic.partial_sums(self._exact), self._factor, self)

    @guarded
    def convolution(self: Self, other: Any) -> Self:
        r"""
        Return the sums of ``a(k)*b(n - k)``: the product of the generating functions.

        INPUT:

        - ``other`` -- a sequence, a number, or a formula in ``n`` as text

        The sum is over all ``k`` at which both have a term, so the result starts at the sum of the offsets. A number
        stands for a constant sequence; that and a formula start at 0, or as soon after as they are defined.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.catalan().convolution(catalog.motzkin())[:6]
            [1, 2, 5, 13, 36, 104]
        """
        from ..operators.convolution import convolution

        other = operand(self, other, 0)
        return _derived(convolution(self._exact, other._exact), _constant(self) * _constant(other), self, other)

    @guarded
    def binomial_transform(self: Self) -> Self:
        r"""
        Return the sums of ``binomial(n, k)*a(k)`` over ``offset <= k <= n``.

        EXAMPLES::

            sage: from sage_dfasy import catalog
            sage: catalog.motzkin().binomial_transform()[:6]
            [1, 2, 5, 14, 42, 132]
        """
        from ..operators.convolution import binomial_transform

        if self.offset > limits.GAP.most:
            raise InputError(f"the offset is past the limit of {limits.GAP.most} for a binomial transform")
        return _derived(binomial_transform(self._exact), self._factor, self)
