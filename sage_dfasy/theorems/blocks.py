"""From terms with exact coefficients to blocks, each with one constant in front (Lemma 14.12)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..arithmetic.balls import Rational, RealBall
from ..arithmetic.guesses import rational_difference
from ..constants.conversion import exact_number
from ..exact.elementary import PRECISIONS, parts
from ..exact.generators import Generator
from ..exact.identities import is_zero, simplified
from ..exact.numbers import ONE, ZERO, ExactNumber
from ..series.growth import Growth
from .statements import Block, Letter, Summand, polar

# A coefficient, as a combination of unknowns that have no letter yet, of letters, and of 1 under the key None.
Form = dict[Generator | Letter | None, ExactNumber]


class ExactTerm(NamedTuple):
    """``coefficient * growth(n)``, times ``(-1)^n`` if it ``alternates``."""

    coefficient: ExactNumber
    growth: Growth
    alternates: bool = False


def _form(number: ExactNumber) -> Form:
    groups = number.grouped(lambda g: g.kind == "unknown")
    return {monomial[0][0] if monomial else None: c for monomial, c in groups.items() if not is_zero(c)}


def _quotient(top: ExactNumber, bottom: ExactNumber) -> ExactNumber | None:
    """Divide, unless a sum of unlike constants would be left in the denominator."""
    if len(bottom.grouped(lambda g: not g.is_algebraic)) == 1:
        return top / bottom
    (above, first), (below, second) = top.factored(), bottom.factored()
    if first == second:
        return above / below
    (monomial, part), *_ = bottom.grouped(lambda g: not g.is_algebraic).items()
    ratio = top.grouped(lambda g: not g.is_algebraic).get(monomial, ZERO) / part
    return ratio if is_zero(top - ratio * bottom) else None


class Letters:
    """The letters of one theorem. The first coefficient that needs a new unknown gets a letter, which replaces it."""

    def __init__(self) -> None:
        self._replaced: list[tuple[Generator, ExactNumber, Form]] = []  # a multiple of an unknown, and its form
        self._doubtful: dict[ExactNumber, Form] = {}

    def _of_doubtful(self, number: ExactNumber) -> Form:
        """Give a letter to a closed form that seems to be zero, so that it is not taken for a leading coefficient."""
        common, rest = number.factored()
        if rest not in self._doubtful:
            letter = Letter(number)
            self._doubtful |= {rest: {letter: 1 / common}, -rest: {letter: -1 / common}}
        return {key: c * common for key, c in self._doubtful[rest].items()}

    def form(self, number: ExactNumber) -> Form:
        form = _form(number)
        if list(form) == [None] and all(form[None].ball(prec).contains_zero() for prec in PRECISIONS[:3]):
            return self._of_doubtful(form[None])
        for unknown, multiple, value in self._replaced:
            if unknown in form:
                weight = _quotient(form[unknown], multiple) or form[unknown] / multiple
                keys = [key for key in dict.fromkeys([*form, *value]) if key is not unknown]
                sums = {key: form.get(key, ZERO) + weight * value.get(key, ZERO) for key in keys}
                form = {key: c for key, c in sums.items() if not is_zero(c)}
        pivot = min((key for key in form if isinstance(key, Generator)), key=lambda g: g.serial, default=None)
        if pivot is None:
            return form
        own: Form = {Letter(number): ONE}
        self._replaced.append((pivot, form[pivot], own | {key: -c for key, c in form.items() if key is not pivot}))
        return own


def _families(terms: Iterable[tuple[ExactTerm, ExactNumber]]) -> list[tuple[Growth, list[Summand]]]:
    """Group the terms whose growths differ by rational powers of ``n`` and by logarithms."""
    families: list[tuple[Growth, list[Summand]]] = []
    for (_, growth, alternates), coefficient in terms:
        for leader, summands in [*families, (replace(growth, log=0), [])]:
            is_alike = replace(growth, power=leader.power, log=0) == leader
            gap = rational_difference(growth.power, leader.power) if is_alike else None
            if gap is not None:
                families += [] if summands else [(leader, summands)]
                summands.append(Summand(simplified(coefficient), gap, growth.log, "sign" if alternates else ""))
                break
    return families


def _moved(block: Block, power: Rational) -> Block:
    """Move a power of ``n`` from the growth to the summands."""
    summands = tuple(summand._replace(power=summand.power + power) for summand in block.summands)
    return block._replace(growth=block.growth.times(-power), summands=summands)


def _block(letter: Letter | None, growth: Growth, summands: list[Summand], is_exact: bool) -> Block:
    """Take out the common factor, except where people write a plain sum."""
    if all(summand.wave for summand in summands):
        growth, summands = replace(growth, base=-growth.base), [summand._replace(wave="") for summand in summands]
    power, block = growth.power.rational, Block(letter, ONE, growth, tuple(summands))
    ratios = [_quotient(summand.coefficient, summands[0].coefficient) for summand in summands]
    is_shared = not summands[0].coefficient.is_algebraic() and all(x is not None and x.is_algebraic() for x in ratios)
    is_plain = letter is None and power is not None and power.is_integer() and growth == Growth().times(power)
    if is_plain and power is not None and (not is_shared or summands[0].log):
        return _moved(block, power)
    if None not in ratios:
        divided = (s._replace(coefficient=simplified(ratio or ZERO)) for s, ratio in zip(summands, ratios))
        block = block._replace(factor=summands[0].coefficient, summands=tuple(divided))
    if power is None or not (is_exact and len(summands) > 1 and power.is_integer() and summands[-1].power + power >= 0):
        return block
    values = [summand.coefficient.rational for summand in block.summands]
    scale = 1 if None in values else math.lcm(*(int(value.denominator()) for value in values if value))
    whole = tuple(summand._replace(coefficient=summand.coefficient * scale) for summand in block.summands)
    return _moved(block._replace(factor=block.factor / scale, summands=whole), power)


def _is_by_radicals(block: Block) -> bool:
    """Tell whether the modulus and the argument of an oscillating block are short enough to be written."""
    growth = block.growth
    numbers = [growth.base, growth.power, *(c for c, _ in growth.stretch)]
    exact = [block.factor, *(summand.coefficient for summand in block.summands), *map(exact_number, numbers)]
    return not any(
        g.kind in ("root", "gamma") and not g.ball(64).imag().is_zero() for x in exact for g in x.all_generators()
    )


def _oscillating(block: Block) -> Block:
    """Write a block plus its conjugate by cosines and sines."""
    if not _is_by_radicals(block):
        return block._replace(has_conjugate=True)
    summands = tuple(
        summand._replace(coefficient=part * sign, wave=wave)
        for summand in block.summands
        for part, sign, wave in zip(map(simplified, parts(summand.coefficient)), (1, -1), ("cos", "sin"))
        if part
    )
    if block.letter is None:
        sign, amplitude, phase = polar(block.factor)
        return block._replace(factor=amplitude * sign, summands=summands, phase=phase)
    whole = block.letter if block.factor == ONE else Letter(block.letter.value * block.factor)
    if whole.value.ball(64).contains_zero():
        return block._replace(has_conjugate=True)
    sign = -1 if whole.value.ball(64).real() < 0 else 1

    def amplitude_ball(prec: int) -> RealBall:
        return abs(whole.value.ball(prec)) * 2

    def phase_ball(prec: int) -> RealBall:
        return (whole.value.ball(prec) * sign).arg()

    amplitude_letter = Letter(ExactNumber.unknown(amplitude_ball, True), "amplitude", whole)
    phase_letter = Letter(ExactNumber.unknown(phase_ball, True), "phase", whole)
    return Block(amplitude_letter, ONE * sign, block.growth, summands, phase_letter)


def _blocks(terms: Sequence[ExactTerm], letters: Letters, is_exact: bool) -> Iterator[Block]:
    forms = [letters.form(term.coefficient) for term in terms]
    for key in dict.fromkeys(key for form in forms for key in form):
        assert not isinstance(key, Generator)
        for growth, summands in _families((term, form[key]) for term, form in zip(terms, forms) if key in form):
            block = _block(key, growth, summands, is_exact)
            is_plain = block == Block(None, ONE, Growth(), block.summands)
            yield from (block._replace(summands=(summand,)) for summand in block.summands) if is_plain else [block]


def size_of(block: Block) -> Growth:
    """
    Return the growth of the first summand of a block.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.theorems.blocks import size_of
        sage: (case,) = catalog.catalan().theorem(2)._statement.cases
        sage: size_of(case.blocks[0]).power.rational
        -3/2
    """
    return block.growth.times(block.summands[0].power, block.summands[0].log)


def blocks_of(steady: Sequence[ExactTerm], waves: Sequence[ExactTerm], letters: Letters, is_exact: bool) -> list[Block]:
    """Arrange terms, given largest first. Each of the ``waves`` stands for itself plus its conjugate."""
    return [*_blocks(steady, letters, is_exact), *map(_oscillating, _blocks(waves, letters, is_exact))]
