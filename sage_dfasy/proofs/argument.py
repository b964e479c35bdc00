"""A verdict as a short argument, in text and in LaTeX. Every sentence must be true as printed."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import count

from sage.rings.integer_ring import ZZ

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial
from ..assumptions import analytic_at
from ..output import decimals, theorem
from ..output.exact import Glossary, enclosure
from ..output.formulas import (
    Formula,
    multiple,
    polynomial,
    power,
    printable,
    product,
    rational,
    symbol,
    total,
    user_symbol,
    words,
)
from ..reading.claims import Claim, Combination, Monomial
from .checking import Checker, Layout
from .eventual import Branch, is_settled
from .result import Proof
from .sources import Source
from .summaries import summarise

Ranges = Sequence[tuple[int, int]]

INFINITELY_OFTEN = "for infinitely many n, but the first of them was not found"

_N = symbol("n")
_INDENT = symbol("    ", r"\qquad ")
_AT_LEAST, _AT_MOST = symbol(" >= ", r" \ge "), symbol(" <= ", r" \le ")
_RELATIONS = {1: symbol(" > 0"), -1: symbol(" < 0"), 0: symbol(" = 0")}
_LISTED = 6  # indices named in a sentence
_SHORT = 40  # characters of an exact value


def _from(start: int) -> Formula:
    return words(_N, _AT_LEAST, rational(start))


def _at(index: int) -> Formula:
    return words(_N, symbol(" = "), rational(index))


def _between(start: int, stop: int) -> Formula:
    return _at(start) if stop == start + 1 else words(rational(start), _AT_MOST, _N, _AT_MOST, rational(stop - 1))


def _applied(name: Formula, argument: Formula) -> Formula:
    return Formula(f"{name.text}({argument.signed().text})", f"{name.latex}({argument.signed().latex})")


def _joined(parts: Sequence[Formula], joint: str = ", ") -> Formula:
    return words(*(piece for k, part in enumerate(parts) for piece in ([joint] if k else []) + [part]))  # type: ignore


def _unused(letters: str, text: str) -> str:
    """Return a name that does not occur in the text, even with a number after it."""
    taken = set(re.findall("[A-Za-z]+", text))
    return next(letter * size for size in count(1) for letter in letters if letter * size not in taken)


def headline(status: str, claim: Claim, start: int, label: str | None, is_conditional: bool) -> Formula:
    opening = status.capitalize() + (", conditionally: " if is_conditional and status != "undecided" else ": ")
    return words(opening, symbol(claim.text, claim.latex), " for all ", _from(start), f" ({label})." if label else ".")


def least_counterexample(index: int) -> Formula:
    return words("The least counterexample is ", _at(index), ".")


def reason_lines(reason: str) -> list[Formula]:
    return [words(part[:1].upper() + part[1:] + ".") for part in reason.split("; ")]


def assumption_lines(assumptions: Sequence[str]) -> list[Formula]:
    return [words("Assuming, without proof: ", assumption) for assumption in assumptions]


class Writer:
    """Builds the proofs of one claim."""

    def __init__(self, claim: Claim, layout: Layout, sources: Mapping[str, Source], start: int) -> None:
        self.claim, self.layout, self.sources, self.start = claim, layout, sources, start
        self._glossary = Glossary()
        self._letter = _unused("DEF", claim.text)
        self._remainder = _unused("RST", claim.text)

    def _number(self, number: Number) -> Formula:
        return self._glossary.number(self.claim.field.algebraic(number), "gamma")

    def _polynomial(self, given: Polynomial) -> Formula:
        return polynomial([self._number(c) for c in given.list()], _N)

    def _monomial(self, monomial: Monomial) -> Formula:
        top, bottom = [self._polynomial(monomial.numerator)], [self._polynomial(monomial.denominator)]
        top.append(power(self._number(monomial.base), _N))
        for k, exponent in monomial.factorials:
            factorial = symbol("n!") if k == 1 else symbol(f"({k}*n)!", f"({k}n)!")
            (top if exponent > 0 else bottom).append(power(factorial, abs(exponent)))
        for (name, shift), exponent in monomial.powers:
            top.append(power(_applied(user_symbol(name), symbol(f"n{shift:+}" if shift else "n")), exponent))
        return product(top, bottom)

    def _combination(self, combination: Combination) -> Formula:
        return total(sorted(map(self._monomial, combination), key=lambda formula: formula.negative))

    def _is_named(self, number: int) -> bool:
        """Tell whether a combination is just ``a(n)``."""
        return self._combination(self.layout.combinations[number]).signed().text in (f"{s}(n)" for s in self.sources)

    def _name(self, number: int) -> Formula:
        if self._is_named(number):
            return user_symbol(self.layout.combinations[number][0].powers[0][0][0])
        letter = user_symbol(self._letter)
        unnamed = [k for k in range(len(self.layout.combinations)) if not self._is_named(k)]
        rank = unnamed.index(number) + 1
        return letter if len(unnamed) == 1 else symbol(f"{letter.text}{rank}", f"{letter.latex}_{{{rank}}}")

    def _definitions(self) -> list[Formula]:
        """Name the combinations, and restate the claim with them."""
        names = [_applied(self._name(number), _N) for number in range(len(self.layout.combinations))]
        lines = [
            words("Let ", names[number], symbol(" = "), self._combination(combination), ".")
            for number, combination in enumerate(self.layout.combinations)
            if not self._is_named(number)
        ]
        conditions = [
            words(
                product([names[top]], [power(names[factor], e) for factor, e in below]),
                _RELATIONS[1] if strict else words(_AT_LEAST, rational(0)),
            )
            for top, below, strict in self.layout.inequalities
        ]
        if lines:
            scope = [] if self.start >= self.claim.regular_from else [" for ", _from(self.claim.regular_from)]
            lines += [words("Here ", note, ".") for note in self._glossary.notes]
            lines.append(words("The claim is that ", _joined(conditions, " and "), *scope, "."))  # type: ignore
        return lines

    def _method(self, number: int, branch: Branch) -> list[Formula]:
        name, lines = _applied(self._name(number), _N), []
        if branch.order is not None:
            where = " on the residue classes below" if branch.stride > 1 else f" of order {branch.order}"
            lines.append(words("By closure properties, ", name, f" satisfies a recurrence{where}."))
        elif branch.stride > 1:
            lines.append(words(f"Split each sequence into its residue classes modulo {branch.stride}."))
        if branch.order is not None or self._is_named(number):
            return [*lines, words("Expand ", name, ", with a proved error bound:")]
        depth = power(_N, -branch.depth)
        lines.append(words("In ", name, ", substitute expansions with proved error bounds, to relative order ", depth))
        if branch.cancelled:
            return [*lines, words("(some terms cancel exactly, whatever the constants of the expansions are):")]
        return [*lines[:-1], words(lines[-1], ":")]

    def _branch(self, number: int, branch: Branch, latest: int) -> tuple[list[Formula], list[Formula], int]:
        """Return the lines on one residue class, remarks on notation, and the index from which the lines hold."""
        restriction = branch.restriction
        assert restriction.threshold is not None and restriction.sign is not None
        expansion, suffices = summarise(restriction, restriction.threshold, (latest - branch.offset) // branch.stride)
        name = _applied(self._name(number), total([multiple(branch.stride, _N), rational(branch.offset)]))
        start, residue, period = branch.first(expansion.valid_from), restriction.residue, restriction.period
        congruence = symbol(f"n = {residue} mod {period}", rf"n \equiv {residue} \pmod{{{period}}}")
        condition = words(" with ", congruence) if period > 1 else words()
        scope = words(" for all ", _from(expansion.valid_from), condition)
        conclusion = words(name, _RELATIONS[restriction.sign], scope, ".")
        if not restriction.sign:
            return [words(_INDENT, conclusion)], [], start
        statement = theorem.statement(expansion, self._remainder)
        rows = statement.lines
        lines = [words(_INDENT, name, symbol(" = "), rows[0][1])]
        lines += [words(*[_INDENT] * (2 + depth), row) for depth, row in rows[1:]]
        if expansion.error is None:
            lines[-1] = words(lines[-1], scope)
        else:
            lines.append(words(_INDENT, statement.scope, condition))
        lines += [words(_INDENT, note) for note in statement.definitions]
        if not suffices:
            lines.append(words("Interval arithmetic on the full expansion, abridged above, shows ", conclusion))
        else:
            lines.append(words("Hence " if expansion.error is None else "The first term prevails, so ", conclusion))
        return lines, statement.notation, start

    def eventual(self, branches: Sequence[Sequence[Branch]], latest: int) -> tuple[list[Formula], int]:
        """Return the argument for large ``n``, and the index from which it holds."""
        lines, threshold = self._definitions(), self.start
        remarks: list[Formula] = []
        for number, own in enumerate(branches):
            if not self.layout.combinations[number]:
                threshold = max(threshold, self.claim.regular_from)
                continue
            method: list[Formula] = []
            for branch in own:
                if method != self._method(number, branch):
                    method = self._method(number, branch)
                    lines += method
                body, notes, start = self._branch(number, branch, latest)
                lines, remarks, threshold = lines + body, remarks + notes, max(threshold, start)
        return lines + list(dict.fromkeys(remarks)), threshold

    def _checked(self, stop: int, skipped: Ranges) -> list[Formula]:
        """Say how the claim was found to hold before ``stop``."""
        if stop <= self.start:
            return []
        opening = words("The claim holds for ", _between(self.start, stop))
        first = min((low for low, _ in skipped), default=stop)
        if first >= stop:
            return [words(opening, ", by checking the terms (with balls, and exactly where balls cannot tell).")]
        terms = [words(_INDENT, "for ", _between(self.start, first), " by checking the terms;")]
        return [
            words(opening, ":"),
            *(terms if first > self.start else []),
            words(_INDENT, "for ", _between(first, stop), " by interval arithmetic on the full expansions,"),
            words(_INDENT, "and exactly at any index where that cannot tell."),
        ]

    def _assumptions(self, expansions: bool) -> tuple[str, ...]:
        several = len(set(self.sources.values())) > 1
        found = []
        for name, source in self.sources.items():
            points = [point for point in source.assumed if expansions and not point.is_zero()]
            own = [*source.analysis.assumptions, *map(analytic_at, points)]
            found += [printable(f"for {name}, {sentence}" if several else sentence) for sentence in own]
        return tuple(dict.fromkeys(found))

    def _result(
        self,
        status: str,
        lines: list[Formula],
        expansions: bool,
        counterexample: int | None = None,
        threshold: int | None = None,
        reason: str | None = None,
    ) -> Proof:
        claim, assumptions = self.claim, self._assumptions(expansions)
        opening = headline(status, claim, self.start, claim.label, bool(assumptions))
        lines = [opening, *lines, *assumption_lines(assumptions)]
        pairs = tuple((line.text, line.latex) for line in lines)
        return Proof(status, claim.text, self.start, counterexample, threshold, reason, assumptions, pairs)

    def proof(
        self, lines: list[Formula], threshold: int, equalities: Sequence[int], recurring: bool, skipped: Ranges
    ) -> Proof:
        """``recurring`` tells that equality also holds on a whole residue class."""
        lines = lines + self._checked(threshold, skipped)
        equal = [n for n in dict.fromkeys(equalities) if n < threshold]
        if equal:
            more = ", among others." if recurring or len(equal) > _LISTED else "."
            indices = _joined([rational(n) for n in equal[:_LISTED]])
            lines.append(words("Equality occurs at ", symbol("n = "), indices, more))
        return self._result("proved", lines, True, threshold=int(threshold))

    def _value(self, value: Number) -> Formula:
        number = Algebraic.of(value)
        if number.rational is not None and ZZ(number.rational.height()).nbits() < _SHORT * 3 // 2:
            return rational(number.rational)
        prec = 64
        while number.ball(prec).accuracy() < 40:
            prec *= 2
        return enclosure(decimals.short_disk(number.ball(prec).real(), 8))

    def disproof(
        self, index: int, checker: Checker | None, skipped: Ranges, branches: Sequence[Sequence[Branch]]
    ) -> Proof:
        """``checker`` is given if the counterexample was checked with exact terms, and not with ``branches``."""
        lines = [least_counterexample(index)]
        if checker is None:
            lines += self.eventual(branches, 0)[0] if all(map(is_settled, branches)) else []
            how = " by ball arithmetic on the expansions, or by an equality that the recurrence implies."
            lines.append(words("The claim fails at ", _at(index), "," + how))
        elif index >= self.claim.regular_from:
            values = [
                words(
                    self._combination(one), symbol(" = "), self._value(self.claim.value(one, index, checker.sequences))
                )
                for one in self.layout.combinations
            ]
            lines.append(words("There, by exact terms, ", _joined(values, " and "), "."))
            lines += [words("Here ", note, ".") for note in self._glossary.notes]
        lines += self._checked(index, skipped)
        return self._result("disproved", lines, bool(skipped) or checker is None, counterexample=int(index))

    def _obstacle(self, branches: Sequence[Sequence[Branch]]) -> str:
        unsettled = [branch.restriction for own in branches for branch in own if branch.threshold is None]
        if any(restriction.oscillates() for restriction in unsettled):
            return "the largest terms oscillate, and no term of constant sign is proved to outweigh them"
        if any(restriction.is_dubious for restriction in unsettled):
            return (
                "the sign depends on a term of an expansion that may be zero, but is not proved so "
                "(if the generating function is analytic at its singular point, pass that as known_analytic)"
            )
        if all(restriction.sign is not None for restriction in unsettled):
            return "the largest term takes over too late for its sign to be of use"
        return "the leading terms cancel as far as balls can tell, and what remains could not be determined exactly"

    def undecided(
        self,
        refusal: str | None,
        branches: Sequence[Sequence[Branch]],
        eventually: set[bool | None],
        threshold: int | None,
        reached: int,
    ) -> Proof:
        if refusal is not None:
            cause = f"no expansion was found: {refusal}"
        elif eventually - {True}:
            how = "false" if False in eventually else "undefined"
            cause = f"the claim is {how} {INFINITELY_OFTEN}"
        elif threshold is not None:
            cause = f"the claim holds for n >= {ZZ(threshold)}, but the indices before that are past the limit"
        else:
            cause = self._obstacle(branches)
        reason = printable(f"{cause}; there is no counterexample below n = {ZZ(reached)}; raise limit to check further")
        return self._result("undecided", reason_lines(reason), bool(branches), reason=reason)
