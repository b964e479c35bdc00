"""
Coefficients that vanish whatever the constants of the sequences are (Lemma 8.5).

Each part is a combination of exact formal solutions with unknown constants. A product of parts is expanded with those
constants as symbols.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

from sage.rings.rational_field import QQ

from ..arithmetic.balls import Number, Rational, polynomials
from ..arithmetic.fields import RATIONALS, Field, as_rational, extensions
from ..arithmetic.guesses import rational_difference
from ..birkhoff.method import Member
from ..operators import frobenius
from ..series.power_series import from_divided_powers
from ..series.truncated import GrowthParameters, TruncatedSeries, TruncatedSeriesRing, collected
from .expressions import Summand
from .sources import Part

Lift = Callable[[Number], Number]
Symbol = tuple[int, int]  # the number of a part, and that of one of its solutions

_LARGEST_DEGREE = 48  # of a compositum, before it is known how much the fields share


def _member(part: Part) -> tuple[Member, int] | None:
    """Return the family that a part belongs to, and by how many powers of ``x`` the family starts earlier."""
    growth, step = part.series.growth, part.series.ramification
    for member in part.source.members():
        other = member.growth
        if (other.factorial, other.base, other.stretch) == (growth.factorial, growth.base, growth.stretch):
            gap = QQ(0) if other.power == growth.power else rational_difference(other.power, growth.power)
            if gap is not None and (gap * step).is_integer() and member.family.gauge.ramification == step:
                return member, int(gap * step)
    return None


def _compositum(fields: Iterable[Field]) -> tuple[Field, list[Lift]] | None:
    """Return a field that holds all the fields, with the images of their generators as maps."""
    common, images = RATIONALS, []
    for field in fields:
        if field.ring is QQ:
            images.append(common.ring.one())
        elif common.ring is QQ:
            common, images = field, [*map(field.ring, images), field.ring.gen()]
        elif field.ring is common.ring and field.generator == common.generator:
            images.append(common.ring.gen())
        elif field.ring.degree() * common.ring.degree() > _LARGEST_DEGREE:
            return None
        else:
            extension, common = next(
                (extension, larger)
                for extension in extensions(polynomials(common.ring)(field.ring.polynomial().list()))
                for larger in extension.embeddings(common)
                if larger.algebraic(extension.root) == field.generator
            )
            images = [*map(extension.lift, images), extension.root]

    def lift(image: Number) -> Lift:
        def apply(element: Number) -> Number:
            rational = as_rational(element)
            return common.ring(element.polynomial()(image) if rational is None else rational)

        return apply

    return common, [lift(image) for image in images]


def _solutions(
    part: Part, member: Member, lead: int, ring: TruncatedSeriesRing, lift: Lift, length: int
) -> list[TruncatedSeries]:
    """Return the formal solutions that a part may involve, as multiples of its growth (Lemma 8.3)."""
    family, step = member.family, ring.ramification // part.series.ramification
    rows, count, result = part.series.polynomials, -(-length // step), []
    for (index, log), solution in zip(frobenius.labels(family.multiplicities), family.solutions(count + lead)):
        # A solution is absent if the part has zero at its label, where all the other solutions have zero.
        position = index - lead
        if position < 0 or (position < part.known and (log >= len(rows) or rows[log][position].is_zero())):
            continue
        entries = [[lift(c) for c in entry] for entry in (solution[lead:] if lead >= 0 else [[]] * -lead + solution)]
        own = from_divided_powers(frobenius.columns(entries, ring.polynomials))
        result.append(ring([ring.spread(p.list(), part.series.ramification) for p in own], length))
    return result


def possible_terms(
    summands: list[Summand], parts: tuple[Part, ...], field: Field, ramification: int, length: int
) -> set[tuple[Rational, int]] | None:
    """
    Return the powers of ``n`` and ``log(n)`` that may occur where the factors of the summands are exactly ``parts``.

    Only the first ``length`` powers of ``x`` are looked at. Return ``None`` if the exact series are out of reach.
    """
    wanted = Counter(parts)
    matches = [match for match in map(_member, wanted) if match is not None]
    found = _compositum([field, *(member.field for member, _ in matches)]) if len(matches) == len(wanted) else None
    if found is None:
        return None
    ring, (lift_constant, *lifts) = TruncatedSeriesRing(found[0].ring, ramification), found[1]
    bases = []
    for part, (member, lead), lift in zip(wanted, matches, lifts):
        gauge = member.family.gauge
        power = lift(member.family.power) - QQ(lead) / gauge.ramification
        growth = GrowthParameters(lift(gauge.base), power, gauge.factorial, [(lift(c), e) for c, e in gauge.stretch])
        bases.append((part, growth, _solutions(part, member, lead, ring, lift, length)))
    shifted = {
        (source, shift): [
            ((number, k), ring.shifted(series, growth, shift))
            for number, (part, growth, solutions) in enumerate(bases)
            if part.source is source
            for k, series in enumerate(solutions)
        ]
        for source, shift in {factor for summand in summands for factor in summand.factors}
    }
    allowed = list(wanted.values())
    total: dict[tuple[Symbol, ...], TruncatedSeries] = {}
    for summand in summands:
        top, bottom = (
            ring.polynomials([lift_constant(c) for c in p.list()]) for p in (summand.numerator, summand.denominator)
        )
        products: dict[tuple[Symbol, ...], TruncatedSeries] = {(): ring.quotient(top, bottom, length)}
        for factor in summand.factors:
            products = collected(
                (tuple(sorted((*symbols, symbol))), product * series)
                for symbols, product in products.items()
                for symbol, series in shifted[factor]
                if sum(number == symbol[0] for number, _ in symbols) < allowed[symbol[0]]
            )
        total = collected([*total.items(), *products.items()])
    return {
        (series.power - QQ(index) / ramification, log)
        for series in total.values()
        for log, row in enumerate(series.rows)
        for index in row.exponents()
    }
