"""The public class, and the ways to define a sequence."""

from __future__ import annotations

from typing import Any

from ..errors import InputError, warn
from ..limits import brief
from ..progress import guarded
from ..reading import sources
from .arithmetic import Arithmetic
from .checks import Checks
from .printing import Printing, assumptions_of


class PRecursiveSequence(Arithmetic, Checks, Printing):
    r"""
    A sequence that satisfies a linear recurrence with polynomial coefficients.

    INPUT:

    - ``recurrence`` -- text; a list ``[p_0, ..., p_r]`` of polynomials or coefficient lists, for
      ``p_0(n)*a(n) + ... + p_r(n)*a(n+r) = 0`` at every ``n >= offset``; a symbolic equation; an Ore operator in
      the shift; or a D-finite sequence of ore_algebra

    - ``terms`` -- a list that starts at ``offset``, or a dict by index, of rational or algebraic numbers or of
      strings such as ``"1/4"``; surplus terms are checked

    - ``offset`` -- integer (default: 0); the first index. If it is 0 and every term comes with its own index, in a
      dict or in the text, the sequence starts at the least of them

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: catalan = PRecursiveSequence("(n+1)*a(n) = (4n-2)*a(n-1)", [1])
        sage: catalan
        Sequence with (n + 2)*a(n+1) - 2*(2*n + 1)*a(n) = 0 for n >= 0 and a(0) = 1
        sage: catalan[10], catalan[:6]
        (16796, [1, 1, 2, 5, 14, 42])
        sage: PRecursiveSequence("d_n = n d_{n-1} + (-1)^n, d_1 = 0")[1:7]
        [0, 1, 2, 9, 44, 265]
        sage: PRecursiveSequence([[-1], [-1], [1]], [0, 1, 1, 3])
        Traceback (most recent call last):
        ...
        sage_dfasy.errors.InputError: a(3) is 3, but the recurrence at n = 1 implies 2
    """

    @guarded
    def __init__(self, recurrence: Any, terms: Any = (), *, offset: Any = 0) -> None:
        self._reading = sources.read_recurrence(recurrence, terms, offset)
        if self._reading.warning is not None:
            warn(self._reading.warning)
        self._assumptions, self._equation = assumptions_of(self._reading), self._reading.equation

    @classmethod
    @guarded
    def from_ode(cls, operator: Any, terms: Any = ()) -> PRecursiveSequence:
        r"""
        Return the coefficients of a power series that solves a linear differential equation.

        INPUT:

        - ``operator`` -- text; a list ``[q_0, ..., q_s]``, for ``q_0(z)*f(z) + ... + q_s(z)*f^(s)(z) = 0``; a
          symbolic equation; an Ore operator; or a D-finite function of ore_algebra. Text and symbolic equations may
          have a rational function as their right side

        - ``terms`` -- the first coefficients, or a dict by index; those that the equation forces may be left out

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_ode("(1-4*z)*Dz - 2", [1])[:5]
            [1, 2, 6, 20, 70]
            sage: PRecursiveSequence.from_ode("f'(z) = 1/(1-z), f(0) = 0")[:5]
            [0, 1, 1/2, 1/3, 1/4]
        """
        return cls._from_reading(sources.read_ode(operator, terms))

    @classmethod
    @guarded
    def from_algebraic(cls, equation: Any, terms: Any = ()) -> PRecursiveSequence:
        r"""
        Return the coefficients of a power series that solves a polynomial equation.

        INPUT:

        - ``equation`` -- text, a symbolic equation, or a polynomial in two variables. The series is the name that
          has an argument, as in ``A(x)``; else ``y``; else the name that is not ``z``, ``x`` or ``t``

        - ``terms`` -- enough of the first coefficients to select one branch

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_algebraic("y = 1 + z*y^2", [1])[:6]
            [1, 1, 2, 5, 14, 42]
        """
        reading, algebraic = sources.read_algebraic(equation, terms)
        return cls._from_reading(reading, equation=algebraic)

    @classmethod
    @guarded
    def from_generating_function(
        cls, function: Any, terms: Any = (), *, exponential: bool = False
    ) -> PRecursiveSequence:
        r"""
        Return the sequence with this generating function.

        INPUT:

        - ``function`` -- text, or a Sage or SymPy expression in one variable; or an algebraic or linear differential
          equation for it

        - ``terms`` -- (optional) the first terms, to be checked, or to select a solution of an equation

        - ``exponential`` -- boolean (default: ``False``); whether the term is ``n!`` times the coefficient

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_generating_function("(1 - sqrt(1 - 4*x))/(2*x)")[:6]
            [1, 1, 2, 5, 14, 42]
            sage: PRecursiveSequence.from_generating_function("exp(-x)/(1 - x)", exponential=True)[:6]
            [1, 0, 1, 2, 9, 44]
        """
        if not isinstance(exponential, bool):
            raise InputError(f"exponential must be True or False, not {brief(exponential)}")
        reading = sources.read_definition(function, terms, 0, "exponential" if exponential else "ordinary")
        return cls._from_reading(reading, assumptions_of(reading), reading.equation)

    @classmethod
    @guarded
    def from_diagonal(cls, function: Any) -> PRecursiveSequence:
        r"""
        Return the coefficients of ``(x*y*...)^n`` in a rational function.

        INPUT:

        - ``function`` -- text, or a Sage or SymPy expression, in up to four variables

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_diagonal("1/(1 - x - y - x*y)")[:5]
            [1, 3, 13, 63, 321]
        """
        reading = sources.read_definition(function, (), 0, "diagonal")
        return cls._from_reading(reading, assumptions_of(reading), reading.equation)

    @classmethod
    @guarded
    def guess(cls, terms: Any, *, offset: Any = 0) -> PRecursiveSequence:
        r"""
        Guess a recurrence from terms alone. Every result derived from it lists it under ``assumptions``.

        INPUT:

        - ``terms`` -- a list or a string of terms that starts at ``offset``, or a dict by index, with spare terms to
          confirm the guess; or a function of the index, which is asked for as many as are needed

        - ``offset`` -- integer (default: 0); the first index

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: f = PRecursiveSequence.guess([binomial(2*n, n) for n in range(20)])
            sage: f[30] == binomial(60, 30)
            True
            sage: f.assumptions
            ('the guessed recurrence (n + 1)*a(n+1) - 2*(2*n + 1)*a(n) = 0 holds for all n >= 0',)
            sage: PRecursiveSequence.guess(lambda n: binomial(2*n, n)).recurrence() == f.recurrence()
            True
        """
        from ..reading.guesses import read_guess

        reading = read_guess(terms, offset)
        return cls._from_reading(reading, assumptions_of(reading))

    @classmethod
    @guarded
    def from_oeis(cls, entry: Any) -> PRecursiveSequence:
        r"""
        Return the sequence of an OEIS entry. This never runs a program in it, and never uses the network.

        INPUT:

        - ``entry`` -- its text in the internal format or in JSON, a ``Path`` to that, or an object of Sage's ``oeis``

        The definition is the name, if it is one; else a line that fits all the terms and is not marked as a conjecture.
        :attr:`origin` says which. With only conjectured lines, or only terms, the results are conditional.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: f = PRecursiveSequence.from_oeis("%S A000984 1,2,6,20,70\n%F A000984 G.f.: 1/sqrt(1 - 4*x).")
            sage: f[10], f.origin, f.assumptions
            (184756, 'A000984, by its line "G.f.: 1/sqrt(1 - 4*x)."', ())
        """
        from ..checking.entries import choose_definition
        from ..tables.entries import read_entry

        return cls._from_choice(choose_definition(read_entry(entry)))

    @classmethod
    def _from_choice(cls, choice: Any) -> PRecursiveSequence:
        reading, _, doubted = choice
        return cls._from_reading(reading, (*doubted, *assumptions_of(reading)), reading.equation)

    @property
    def origin(self) -> str | None:
        r"""
        The entry and the line that :meth:`from_oeis` took as the definition, and otherwise ``None``.

        EXAMPLES::

            sage: from sage_dfasy import PRecursiveSequence
            sage: PRecursiveSequence.from_oeis("%S A000079 1,2,4,8\n%N A000079 a(n) = 2^n.").origin
            'A000079, by its name "a(n) = 2^n."'
        """
        return self._reading.origin
