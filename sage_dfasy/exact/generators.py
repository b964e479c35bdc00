"""The numbers whose powers make up an exact number."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

from ..arithmetic.balls import Ball, Rational, complex_balls

# For each kind, the value at the balls of the arguments. The arguments are exact numbers.
_VALUES: dict[str, Callable[..., Any]] = {
    "pi": lambda ring: ring.pi(),
    "euler_gamma": lambda ring: ring.base().euler_constant(),
    "catalan": lambda ring: ring.base().catalan_constant(),
    "base": lambda ring, x: x,  # a sum, or a root, that is raised to a fractional or negative power
    "sine": lambda ring, x: (x.real() * ring.base().pi()).sin(),  # at pi times a rational in (0, 1/2)
    "exp": lambda ring, x: x.exp(),
    "log": lambda ring, x: x.real().log(),  # of a positive number
    "arg": lambda ring, x: x.arg(),  # of a number in the open first quadrant
    "gamma": lambda ring, x: x.gamma(),
    "psi": lambda ring, x: x.psi(),
    "zeta": lambda ring, s, *shift: s.zeta(*shift),
    "bessel_I": lambda ring, order, x: x.bessel_I(order),
    "bessel_J": lambda ring, order, x: x.bessel_J(order),
    "bessel_K": lambda ring, order, x: x.bessel_K(order),
    "erf": lambda ring, x: x.erf(),
    # These only serve to write a number.
    **{name: lambda ring, x, name=name: getattr(x, name)() for name in ("sin", "cos", "cot", "sinh", "cosh", "tanh")},
    "coth": lambda ring, x: ~x.tanh(),
}
_SERIALS = count()


class Generator:
    """
    A number with a ``kind`` and ``arguments``. Equal descriptions give one object.

    Besides the functions of exact numbers, the kinds are "integer" (-1 or a prime, as far as factoring goes), "root"
    (an ``Algebraic``), and "unknown" (a function from a precision to a ball, and whether the number is real).

    EXAMPLES::

        sage: from sage_dfasy.exact.generators import Generator
        sage: Generator.of("integer", 2).power(1/2, 20), Generator.of("pi") is Generator.of("pi")
        ([1.41421 +/- ...], True)
    """

    _known: WeakValueDictionary[tuple[Any, ...], Generator] = WeakValueDictionary()

    def __init__(self, kind: str, arguments: tuple[Any, ...]) -> None:
        self.kind, self.arguments = kind, arguments
        self.serial = next(_SERIALS)  # orders the factors of a monomial; nothing that is printed depends on it
        self.is_algebraic: bool = kind in ("integer", "root", "sine") or (
            kind == "base" and arguments[0].is_algebraic()
        )
        self.products: dict[Any, Any] = {}  # of monomials in which this generator is the newest
        self._balls: dict[int, Ball] = {}

    @staticmethod
    def of(kind: str, *arguments: Any) -> Generator:
        generator = Generator._known.get((kind, *arguments))
        if generator is None:
            generator = Generator._known[(kind, *arguments)] = Generator(kind, arguments)
        return generator

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a generator is stored as a part of its exact number")

    def __repr__(self) -> str:
        if self.kind == "unknown":
            return f"unknown{self.serial}"
        return f"{self.kind}({', '.join(map(repr, self.arguments))})"

    def ball(self, prec: int) -> Ball:
        if prec not in self._balls:
            ring = complex_balls(prec)
            if self.kind in _VALUES:
                value = _VALUES[self.kind](ring, *(x.ball(prec) for x in self.arguments))
            else:
                first = self.arguments[0]
                value = first if self.kind == "integer" else first.ball(prec) if self.kind == "root" else first(prec)
            self._balls[prec] = ring(value.real() if self.kind == "unknown" and self.arguments[1] else value)
        return self._balls[prec]

    def power(self, exponent: Rational, prec: int) -> Ball:
        """Enclose the principal power. That of an exponential multiplies its argument instead."""
        if self.kind == "exp":
            return (self.arguments[0].ball(prec) * exponent).exp()
        if self.kind == "integer" and self.arguments[0] < 0:
            return complex_balls(prec)(exponent).exppii()
        return self.ball(prec) ** (exponent.numerator() if exponent.denominator() == 1 else exponent)
