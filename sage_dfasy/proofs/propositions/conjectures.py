"""The closed forms that a claim needs of constants for which none is proved. Each becomes an assumption."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from sage.rings.rational_field import QQ

from ...constants.coefficients import recognise
from ...constants.conversion import from_product
from ...constants.solutions import Coefficient
from ...errors import DFAsyError
from ...exact.generators import Generator
from ...exact.identities import is_zero, solutions, substituted
from ...exact.numbers import ONE, ExactNumber
from ...series.growth import Growth
from .operands import Operand

_BITS = 240  # to which a constant must agree with its conjectured value
DIGITS = _BITS * 3 // 10
_MOST = 6


@dataclass(frozen=True)
class Conjectured:
    """
    The coefficient of ``growth`` in the expansion of ``name`` is taken to be ``value``, times the ``other`` one.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.franel().prove("a(n) < 2*8^n/(sqrt(3)*pi*n)").assumptions
        ('the coefficient of 8^n/n in the expansion of a(n) is 2/(sqrt(3)*pi), as it is to 72 digits',)
    """

    name: str
    growth: Growth
    value: ExactNumber = ONE
    other: Conjectured | None = None


def _number(generator: Generator) -> ExactNumber:
    return ExactNumber.product([(generator, QQ(1))])


class Conjecturer:
    """
    Holds the ``values`` that were given to unknowns, and says whose coefficients these are.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.exact.numbers import PI
        sage: from sage_dfasy.proofs.propositions.conjectures import Conjecturer, Operand
        sage: operand, conjecturer = Operand(catalog.franel()._constants), Conjecturer()
        sage: (constant,) = operand.computation(1, 30).coefficients.values()
        sage: conjecturer.note({"a": operand}, 1); conjecturer.settle(3*constant^2 - 4/PI^2)
        True
    """

    def __init__(self) -> None:
        self.values: dict[Generator, ExactNumber] = {}
        self.owners: dict[Generator, tuple[str, Growth]] = {}

    def note(self, operands: Mapping[str, Operand], order: int) -> None:
        """Find the unknowns of these expansions."""
        for name, operand in operands.items():
            for value in vars(operand.computations[order]).get("coefficients", {}).values():
                for unknown in value.unknowns():
                    if isinstance(source := unknown.arguments[0], Coefficient):
                        self.owners.setdefault(unknown, (name, source.growth))

    @property
    def conjectures(self) -> list[Conjectured]:
        found = []
        for unknown, value in self.values.items():
            others = value.unknowns()
            other = Conjectured(*self.owners[others[0]]) if others else None
            found.append(Conjectured(*self.owners[unknown], value / _number(others[0]) if others else value, other))
        return list(dict.fromkeys(found))

    def settle(self, number: ExactNumber) -> bool:
        """Give values to unknowns, so that a number that seems to be zero becomes so. Tell whether that worked."""
        unknowns = [g for g in number.unknowns() if g in self.owners and not g.ball(128).contains_zero()]
        if len(self.conjectures) >= _MOST:
            return False
        for values in self._candidates(number, unknowns):
            with suppress(DFAsyError, ZeroDivisionError):
                agree = all(g.ball(_BITS + 16).overlaps(value.ball(_BITS + 16)) for g, value in values.items())
                is_sharp = all(g.ball(_BITS + 16).accuracy() >= _BITS for g in values)
                if values and agree and is_sharp and is_zero(substituted(number, values.get)):
                    self.values = {g: substituted(value, values.get) for g, value in self.values.items()} | values
                    return True
        return False

    def _is_multiple(self, value: ExactNumber) -> bool:
        others = value.unknowns()
        return len(others) == 1 and others[0] in self.owners and not (value / _number(others[0])).unknowns()

    def _candidates(self, number: ExactNumber, unknowns: list[Generator]) -> Iterator[dict[Generator, ExactNumber]]:
        if len(unknowns) == 1:
            with suppress(DFAsyError, ZeroDivisionError, ValueError):
                yield from ({unknowns[0]: value} for value in solutions(number, unknowns[0]) if not value.unknowns())
        for unknown in reversed(unknowns if unknowns[1:] else ()):
            with suppress(DFAsyError, ZeroDivisionError, ValueError):
                yield from ({unknown: value} for value in solutions(number, unknown) if self._is_multiple(value))
        found = {unknown: recognise(_number(unknown)).product for unknown in unknowns}
        yield {unknown: from_product(product) for unknown, product in found.items() if product is not None}
