"""An expansion as a theorem, in text and in LaTeX."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sage.rings.rational_field import QQ

from ..arithmetic import decimals
from ..arithmetic.algebraic import ZERO, Algebraic
from ..arithmetic.balls import Ball, Rational, RealBall, complex_balls, magnitude
from ..arithmetic.comparisons import compare_moduli, compare_real_parts
from ..arithmetic.guesses import rational_difference, rational_real_part, real_gap
from ..series.estimates import Remainder
from ..series.expansions import BallTerm, BoundedExpansion
from .exact import Glossary, enclosure, radical
from .formulas import PRODUCT, UNIT, Formula, call, decimal, multiple, power, product, rational, symbol, total, words

if TYPE_CHECKING:
    from ..series.growth import Growth

_N = symbol("n")
_LOG = call("log", _N)
_BOUND_DIGITS = 5
_EXACT_BITS = 200
_ONE_LINE = 100  # characters


@dataclass
class _Quotient:
    """A product, kept apart from what it is divided by."""

    top: list[Formula] = field(default_factory=list)
    bottom: list[Formula] = field(default_factory=list)

    def times(self, base: Formula, exponent: Rational) -> _Quotient:
        (self.top if exponent > 0 else self.bottom).append(power(base, abs(exponent)))
        return self

    def __mul__(self, other: _Quotient) -> _Quotient:
        return _Quotient(self.top + other.top, self.bottom + other.bottom)

    def around(self, other: _Quotient) -> _Quotient:
        """Multiply, keeping the first factor and the first divisor, which make up a coefficient, in front."""
        return _Quotient(self.top[:1] + other.top + self.top[1:], self.bottom[:1] + other.bottom + self.bottom[1:])

    def formula(self) -> Formula:
        return product(self.top, self.bottom)


class _Member(NamedTuple):
    """A term to be written, with its exact coefficient if that is known."""

    coefficient: Ball
    growth: Growth
    exact: Algebraic | None = None
    gap: Rational = QQ(0)  # its power less that of the leader of its level


@dataclass
class _Level:
    """Terms that share their growth, up to an oscillation, a rational power of ``n`` and powers of ``log(n)``."""

    leader: Growth
    members: list[_Member]


class _Writer:
    """
    Writes terms with one glossary.

    If ``real``, it writes their real parts. That is sound for a real sequence, whatever the coefficients are.
    """

    def __init__(self, prec: int, real: bool) -> None:
        self.digits = decimals.digits_for(prec)
        self.real = real
        self.glossary = Glossary()
        self.has_balls = self.has_disks = False
        self._bases: list[Algebraic] = []
        self._powers: list[Algebraic] = []
        self._stretches: list[Algebraic] = []

    def ball(self, ball: Ball) -> Formula:
        value = self._rational(ball)
        if value is not None:
            return rational(value)
        disk = decimals.short_disk(ball, self.digits)
        self.has_balls |= disk.rad != "0"
        self.has_disks |= disk.rad != "0" and not ball.imag().is_zero()
        return enclosure(disk)

    def _rational(self, ball: Ball) -> Rational | None:
        """Return the value of an exact real ball, if it is a short fraction."""
        if not (ball.is_exact() and ball.imag().is_zero() and abs(decimals.leading_place(ball)) < self.digits):
            return None
        value = ball.real().mid().exact_rational()
        return value if value.denominator() <= 2**16 else None

    def _constant(self, ball: Ball, exact: Algebraic | None = None) -> _Quotient:
        """Write a coefficient: exactly if it has a short form, else as a ball."""
        value = self._rational(ball) if exact is None else exact.rational
        if value is not None and value.height().nbits() <= _EXACT_BITS:
            return _Quotient([rational(value.numerator())], [rational(value.denominator())])
        simple = radical(exact) if exact is not None and value is None else None
        return _Quotient([simple or self.ball(ball)], [UNIT])

    def levels(self, terms: tuple[BallTerm, ...]) -> list[_Level]:
        levels: list[_Level] = []
        members = [_Member(term.coefficient, term.growth, term.exact) for term in terms]
        for member in _paired(members) if self.real else members:
            for level in levels:
                gap = self._gap(member.growth, level.leader)
                if gap is not None:
                    level.members.append(member._replace(gap=gap))
                    break
            else:
                levels.append(_Level(member.growth, [member]))
        return levels

    def _gap(self, growth: Growth, leader: Growth) -> Rational | None:
        if growth.stirling != leader.stirling and growth.factorial:
            return None
        if self.real:
            return None if growth.compare_scale(leader) else real_gap(growth.power, leader.power)
        if (growth.factorial, growth.base, growth.stretch) != (leader.factorial, leader.base, leader.stretch):
            return None
        return rational_difference(growth.power, leader.power)

    def level(self, level: _Level) -> tuple[_Quotient, list[_Quotient]]:
        """Return the common factor of a level, and the terms that it multiplies."""
        leader, members = level.leader, level.members
        whole_base = not self.real or (leader.base.is_real() and all(m.growth.base == leader.base for m in members))
        common = self._scale(leader, whole_base, self.real)
        exponent = rational_real_part(leader.power) if self.real else leader.power.rational
        # Polynomials and series in 1/n read best as they are.
        keep = exponent if exponent is not None and (exponent.denominator() == 1 and exponent >= 0) else QQ(0)
        if keep and any(m.gap + keep < 0 or m.gap.denominator() > 1 for m in members):
            keep = QQ(0)
        if exponent is not None and common.formula() == UNIT:
            keep = exponent
        common *= self._power(leader.power - keep, self.real)
        constant = members[0].coefficient
        if leader.stirling and len(members) > 1 and leader.is_real() and not constant.contains_zero():
            # Stirling's form is customarily written with a series that starts with 1.
            constant = constant.real() if self.real else constant
            common = _Quotient([self.ball(constant)]) * common
            ratios = [m._replace(coefficient=m.coefficient / constant, exact=None) for m in members[1:]]
            members = [_Member(constant.parent().one(), leader), *ratios]
        return common, [
            summand.around(_Quotient().times(_N, member.gap + keep).times(_LOG, member.growth.log))
            for member in members
            for summand in self._oscillations(member, whole_base)
        ]

    def _scale(self, growth: Growth, whole_base: bool, real_parts: bool) -> _Quotient:
        """Write the factorial, the exponential and the stretch."""
        result, exponent = _Quotient(), []
        if growth.stirling and growth.factorial:
            result.top.append(power(_N, multiple(growth.factorial, _N)))
        elif growth.factorial:
            result.times(symbol("n!"), growth.factorial)
        base = self._base(growth.base, whole_base)
        if base.text.startswith("1/") and base.text[2:].isdigit() and not base.negative:
            result.bottom.append(power(symbol(base.text[2:]), _N))
        else:
            result.top.append(power(base, _N))
        for coefficient, order in growth.stretch:
            if not real_parts:
                factor = self.glossary.number(coefficient, "kappa")
            else:
                known = next((c for c in self._stretches if real_gap(coefficient, c) == 0), coefficient)
                self._stretches.append(known)
                factor = self.glossary.real_part(known, "kappa")
            exponent.append(_times(factor, power(_N, order)))
        if growth.stirling:
            exponent.append(multiple(-growth.factorial, _N))
        if total(exponent).text != "0":
            result.top.append(call("exp", total(exponent)))
        return result

    def _base(self, base: Algebraic, whole: bool) -> Formula:
        if whole and not base.is_real():
            self._bases.append(base)
            return self.glossary.number(base, "rho")
        negative = whole and compare_real_parts(base, ZERO) < 0
        simple = radical(base) if negative else None
        if simple is not None:
            return simple
        known = next((b for b in self._bases if not compare_moduli(b, base)), base)
        self._bases.append(known)
        size = self.glossary.modulus(known, "rho")
        return -size if negative else size

    def _power(self, exponent: Algebraic, real_part: bool) -> _Quotient:
        value = rational_real_part(exponent) if real_part else exponent.rational
        if value is not None:
            return _Quotient().times(_N, value)
        for known in [*self._powers, exponent]:
            gap = real_gap(exponent, known) if real_part else rational_difference(exponent, known)
            if gap is not None:
                break
        self._powers.append(known)
        write = self.glossary.real_part if real_part else self.glossary.number
        written = write(known, "alpha")
        if "alpha" in written.text:
            return _Quotient([power(_N, total([written, rational(gap)]))])
        return _Quotient([power(_N, write(known + gap, "alpha"))])

    def _oscillations(self, member: _Member, whole_base: bool) -> list[_Quotient]:
        """Write the coefficient, then the factors of modulus one that the level does not hold."""
        coefficient, growth, exact, _ = member
        if not self.real:
            return [self._constant(coefficient, exact)]
        signs, angles = [], []
        if not growth.base.is_real():
            angles.append(self.glossary.argument_times(growth.base, "rho", _N))
        elif not whole_base and compare_real_parts(growth.base, ZERO) < 0:
            signs.append(power(-UNIT, _N))
        angles += [_times(self.glossary.imaginary_part(c, "kappa"), power(_N, e)) for c, e in growth.stretch]
        angles.append(_times(self.glossary.imaginary_part(growth.power, "alpha"), _LOG))
        if growth.is_real():
            return [self._constant(coefficient.real(), exact) * _Quotient(signs)]
        parts = _simple_parts(exact) or (None, None)
        if parts[0] is not None or coefficient.imag().is_zero() or coefficient.real().is_zero():
            waves = zip((coefficient.real(), -coefficient.imag()), parts, ("cos", "sin"))
            return [
                self._constant(ball, part) * _Quotient([*signs, call(wave, total(angles))])
                for ball, part, wave in waves
                if not (ball if part is None else part).is_zero()
            ]
        amplitude, phase = _polar(coefficient)
        wave = call("cos", total([*angles, self.ball(phase)]))
        return [self._constant(amplitude) * _Quotient([*signs, wave])]

    def error(self, error: Remainder) -> Formula:
        growth = error.growth
        constant = _Quotient([decimal(decimals.upper_decimal(error.constant, _BOUND_DIGITS))])
        size = self._scale(growth, False, True) * self._power(growth.power, True)
        return (constant * size).times(_LOG, growth.log).formula()


def _times(factor: Formula, function: Formula) -> Formula:
    """Multiply, keeping a denominator at the end: ``3*sqrt(n)/2``."""
    top, _, bottom = factor.text.partition("/")
    if top.isdigit() and (bottom.isdigit() or not bottom) and len(factor.text) < 100:
        return multiple(QQ(factor.text) * (-1 if factor.negative else 1), function)
    return product([factor, function])


def _simple_parts(exact: Algebraic | None) -> tuple[Algebraic, Algebraic] | None:
    """Return the factors of the cosine and the sine in ``Re(exact*exp(I*t))``, if both have short forms."""
    if exact is None or exact.minpoly.degree() > 4:
        return None
    parts = exact.real_part(), -exact.imaginary_part()
    return parts if all(radical(part) is not None for part in parts) else None


def _paired(members: list[_Member]) -> list[_Member]:
    """Return terms with the same real part in total, and no two conjugate growths."""
    merged: list[_Member] = []
    waves: list[int] = []
    for coefficient, growth, exact, _ in members:
        if growth.is_real():
            merged.append(_Member(coefficient, growth, exact if exact is not None and exact.is_real() else None))
            continue
        coefficient = complex_balls(coefficient.parent().precision())(coefficient)
        if growth.orientation() < 0:
            coefficient, growth, exact = coefficient.conjugate(), growth.conjugate(), exact and exact.conjugate()
        for index in reversed(waves):
            other = merged[index]
            if other.growth.log == growth.log and other.growth == growth:
                twice = 2 * exact if exact is not None and other.exact is not None and exact == other.exact else None
                merged[index] = _Member(other.coefficient + coefficient, growth, twice)
                break
        else:
            waves.append(len(merged))
            merged.append(_Member(coefficient, growth, exact))
    return merged


def _polar(number: Ball) -> tuple[RealBall, RealBall]:
    """Return balls for some ``r`` and ``t`` with ``number = r*exp(I*t)``, away from the branch cut."""
    ring = number.real().parent()
    if number.contains_zero():
        return ring.zero().add_error(magnitude(number)), ring.zero().add_error(ring.pi() / 2)
    sign = -1 if number.real().mid() < 0 else 1
    return sign * abs(number), (sign * number).arg()


def _sum_lines(levels: list[tuple[_Quotient, list[_Quotient]]], remainder: list[Formula]) -> list[tuple[int, Formula]]:
    """Lay out the right-hand side: lines with their depth of indentation."""
    flat, nested = [], []
    for common, summands in levels:
        factor, parts = common.formula(), [summand.formula() for summand in summands]
        if len(summands) == 1:
            factor, parts = UNIT, [summands[0].around(common).formula()]
        nested.append((factor, parts))
        if factor == UNIT:
            flat += parts
        elif product(common.top) == UNIT:
            flat.append(product([total(parts)], common.bottom))
        else:
            flat.append(product([factor, total(parts)]))
    whole = total(flat + remainder).signed()
    if len(whole.text) <= _ONE_LINE:
        return [(0, whole)]
    lines: list[tuple[int, Formula]] = []
    for factor, parts in [*nested, (UNIT, remainder)]:
        if factor == UNIT:
            for part in parts:
                lines.append((0, _continued(part) if lines else part.signed()))
            continue
        opening = _continued(factor) if lines else factor
        lines.append((0, words(opening, symbol(" * (", r"\,\Bigl("))))
        lines += [(1, _continued(part, first=not k)) for k, part in enumerate(parts)]
        lines[-1] = (1, words(lines[-1][1], symbol(")", r"\Bigr)")))
    return lines


def _continued(part: Formula, first: bool = False) -> Formula:
    if part.negative:
        return words(symbol("- ", "{} - "), (-part).enclosed(PRODUCT))
    return words(symbol("  ", r"\phantom{{} + {}}") if first else symbol("+ ", "{} + "), part)


class Statement(NamedTuple):
    """The parts of a theorem, without its left-hand side."""

    lines: list[tuple[int, Formula]]  # the right-hand side, with depths of indentation
    scope: Formula  # the bound on the remainder, if any, and from where all this holds
    definitions: list[Formula]  # of the names given to algebraic numbers
    notation: list[Formula]  # how balls are to be read
    caveats: list[Formula]  # undecided coefficients and assumptions

    @property
    def sentences(self) -> list[Formula]:
        return [self.scope, *self.definitions, *self.notation, *self.caveats]


def statement(expansion: BoundedExpansion, remainder: str = "R") -> Statement:
    """Write an expansion, with this name for its remainder."""
    writer = _Writer(expansion.prec, expansion.real)
    levels = [writer.level(level) for level in writer.levels(expansion.terms)]
    lines = _sum_lines(levels, [] if expansion.error is None else [symbol(f"{remainder}(n)")])
    indices = symbol(f"n >= {expansion.valid_from}", rf"n \ge {expansion.valid_from}")
    if expansion.error is None:
        scope = words("for all ", indices, ", with no error term")
    else:
        size = symbol(f"|{remainder}(n)| <= ", rf"|{remainder}(n)| \le ")
        scope = words("with ", size, writer.error(expansion.error), " for all ", indices)
    definitions = [words("and " if k else "where ", note) for k, note in enumerate(writer.glossary.notes)]
    notation = []
    if writer.has_balls:
        kind = "complex" if writer.has_disks else "real"
        ball = symbol("[c +/- r]", r"[c \pm r]")
        notation.append(
            words("Each ", ball, f" stands for a {kind} constant within ", symbol("r"), " of ", symbol("c"), ".")
        )
    caveats = [words(remark) for remark in _undecided(expansion)]
    caveats += [words("Assuming, without proof: ", str(assumption)) for assumption in expansion.assumptions]
    return Statement(lines, scope, definitions, notation, caveats)


def _undecided(expansion: BoundedExpansion) -> list[str]:
    terms = [term for term in expansion.terms if not term.coefficient.is_zero()]
    if not any(term.coefficient.contains_zero() for term in terms):
        return []
    remarks = ["A coefficient shown as [+/- r] is undecided: it may be zero, but this is not proved."]
    proved = next((term for term in terms if not term.coefficient.contains_zero()), None)
    if proved is None or proved.growth.compare(terms[0].growth) < 0:
        remarks.append("The largest term is undecided, so the sequence may grow more slowly than it suggests.")
    return remarks


def format_theorem(expansion: BoundedExpansion) -> str:
    parts = statement(expansion)
    lines, sentences = parts.lines, parts.sentences
    rows = ["a(n) = " + lines[0][1].text] + [" " * (5 + 4 * depth) + line.text for depth, line in lines[1:]]
    return "\n".join(rows + [sentence.text for sentence in sentences])


def latex_theorem(expansion: BoundedExpansion) -> str:
    """Return LaTeX for math mode."""
    parts = statement(expansion)
    lines, sentences = parts.lines, parts.sentences
    rows = ["a(n) = " + lines[0][1].latex] + [r"\qquad " * (1 + depth) + line.latex for depth, line in lines[1:]]
    rows += [sentence.latex for sentence in sentences]
    return "\\begin{aligned}\n" + " \\\\\n".join("& " + row for row in rows) + "\n\\end{aligned}"


def term_formula(term: BallTerm) -> Formula:
    """Write one term as it is, complex or not."""
    writer = _Writer(min(term.coefficient.parent().precision(), 53), False)
    common, (summand,) = writer.level(*writer.levels((term,)))
    return _with_notes(summand.around(common).formula(), writer)


def error_formula(error: Remainder) -> Formula:
    writer = _Writer(53, True)
    return _with_notes(writer.error(error), writer)


def _with_notes(formula: Formula, writer: _Writer) -> Formula:
    return words(formula, *(words(" and " if k else ", where ", note) for k, note in enumerate(writer.glossary.notes)))
