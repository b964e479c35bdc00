"""A verdict as a short argument, in text and in LaTeX. Every sentence must be true as printed."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from sage.rings.integer_ring import ZZ

from ..arithmetic import decimals
from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import Number, Polynomial
from ..closure.transcendental import Monomial as Constant
from ..constants.multiples import as_product
from ..pickles import Stored
from ..proofs.decisions import Decision
from ..proofs.eventual import Branch
from ..proofs.summaries import Summary
from ..reading.claims import Claim, Combination, Monomial
from ..theorems.classes import statement_of
from .claims import write_claim
from .closed_forms import write_product
from .formulas import (
    NOUGHT,
    Formula,
    N,
    call,
    enclosure,
    factorial,
    joined,
    mark,
    multiple,
    polynomial,
    power,
    printable,
    product,
    rational,
    relation,
    term,
    total,
    user_symbol,
    words,
)
from .glossary import Glossary
from .latex import to_latex
from .statements.blocks import BlockWriter
from .statements.names import Names
from .statements.theorems import PAPER
from .text import to_text

Ranges = Sequence[tuple[int, int]]

_INDENT = mark("indent")
_SIGNS = {1: ">", -1: "<", 0: "="}
_LISTED = 6  # indices named in a sentence
_DIGITS = 10
_SHORT = 40  # characters of an exact value


def from_index(start: int) -> Formula:
    return relation(N, ">=", rational(start))


def at_index(index: int) -> Formula:
    return relation(N, "=", rational(index))


def between(start: int, stop: int) -> Formula:
    return at_index(start) if stop == start + 1 else relation(rational(start), "<=", N, "<=", rational(stop - 1))


def unused(letters: str, text: str) -> str:
    """Return a name that does not occur in the text, even with a number after it."""
    taken = set(re.findall("[A-Za-z]+", text))
    return next(letter * size for size in count(1) for letter in letters if letter * size not in taken)


def headline(status: str, claim: Claim, start: int, label: str | None, is_conditional: bool) -> Formula:
    """
    Write the verdict.

    EXAMPLES::

        sage: from sage_dfasy.output.argument import headline, to_text
        sage: from sage_dfasy.reading.claims import read_claim
        sage: to_text(headline("proved", read_claim("a(n) > 0", ["a"]), 1, None, False))
        'Proved: a(n) > 0 for all n >= 1.'
    """
    opening = status.capitalize() + (", conditionally: " if is_conditional and status != "undecided" else ": ")
    return words(opening, write_claim(claim), " for all ", from_index(start), f" ({label})." if label else ".")


def least_counterexample(index: int) -> Formula:
    """
    Write where a claim first fails.

    EXAMPLES::

        sage: from sage_dfasy.output.argument import least_counterexample, to_text
        sage: to_text(least_counterexample(4))
        'The least counterexample is n = 4.'
    """
    return words("The least counterexample is ", at_index(index), ".")


def reason_lines(reason: str) -> list[Formula]:
    """
    Write each clause of a reason as a sentence.

    EXAMPLES::

        sage: from sage_dfasy.output.argument import reason_lines, to_text
        sage: [to_text(line) for line in reason_lines("the sign is unknown; raise limit")]
        ['The sign is unknown.', 'Raise limit.']
    """
    return [words(part[:1].upper() + part[1:] + ".") for part in reason.split("; ")]


def assumption_lines(assumptions: Sequence[str]) -> list[Formula]:
    """
    Write a line for each assumption.

    EXAMPLES::

        sage: from sage_dfasy.output.argument import assumption_lines, to_text
        sage: to_text(*assumption_lines(["f is analytic at 1"]))
        'Assuming, without proof: f is analytic at 1'
    """
    return [words("Assuming, without proof: ", assumption) for assumption in assumptions]


def checked_lines(start: int, stop: int, skipped: Ranges) -> list[Formula]:
    """Say how the claim was found to hold before ``stop``."""
    if stop <= start:
        return []
    opening = words("The claim holds for ", between(start, stop))
    first = min((low for low, _ in skipped), default=stop)
    if first >= stop:
        return [words(opening, ", by checking the terms (with balls, and exactly where balls cannot tell).")]
    terms = [words(_INDENT, "for ", between(start, first), " by checking the terms;")]
    return [
        words(opening, ":"),
        *(terms if first > start else []),
        words(_INDENT, "for ", between(first, stop), " by interval arithmetic on the full expansions,"),
        words(_INDENT, "and exactly at any index where that cannot tell."),
    ]


def equality_lines(indices: Sequence[int], is_recurring: bool) -> list[Formula]:
    """Say where two sides are equal."""
    equal = list(dict.fromkeys(indices))
    more = ", among others." if is_recurring or len(equal) > _LISTED else "."
    return [
        words("Equality occurs at ", relation(N, "=", joined([rational(n) for n in equal[:_LISTED]])), more)
    ] * bool(equal)


class _Writer:
    def __init__(self, decision: Decision) -> None:
        self.decision, self.claim, self.layout = decision, decision.claim, decision.layout
        self.sources, self.start = decision.sources, decision.start
        self._glossary, text = Glossary(), to_text(write_claim(decision.claim))
        self._letter, self._remainder = unused("DEF", text), unused("RST", text)
        taken = {*re.findall(r"\w+", text), self._letter, self._remainder}
        self._names = Names(taken, _DIGITS, PAPER, recognises=False)

    def _number(self, number: Number) -> Formula:
        return self._glossary.number(self.claim.field.algebraic(number), "gamma")

    def _polynomial(self, given: Polynomial) -> Formula:
        return polynomial([self._number(c) for c in given.list()], N)

    def _monomial(self, monomial: Monomial) -> Formula:
        top, bottom = [self._polynomial(monomial.numerator)], [self._polynomial(monomial.denominator)]
        top.append(power(self._number(monomial.base), N))
        for k, exponent in monomial.factorials:
            (top if exponent > 0 else bottom).append(power(factorial(multiple(k, N)), abs(exponent)))
        for (name, shift), exponent in monomial.powers:
            top.append(power(term(user_symbol(name), N, shift), exponent))
        return product(top, bottom)

    def _combination(self, combination: Combination) -> Formula:
        return total(sorted(map(self._monomial, combination), key=lambda formula: formula.negative))

    def _is_named(self, number: int) -> bool:
        """Tell whether a combination is just ``a(n)``."""
        return self._combination(self.layout.combinations[number]) in (term(user_symbol(s)) for s in self.sources)

    def _name(self, number: int) -> Formula:
        if self._is_named(number):
            return user_symbol(self.layout.combinations[number][0].powers[0][0][0])
        unnamed = [k for k in range(len(self.layout.combinations)) if not self._is_named(k)]
        rank = unnamed.index(number) + 1
        return user_symbol(self._letter) if len(unnamed) == 1 else Formula("name", (rational(rank),), self._letter)

    def _definitions(self) -> list[Formula]:
        """Name the combinations, and restate the claim with them."""
        names = [term(self._name(number)) for number in range(len(self.layout.combinations))]
        lines = [
            words("Let ", relation(names[number], "=", self._combination(combination)), ".")
            for number, combination in enumerate(self.layout.combinations)
            if not self._is_named(number)
        ]
        conditions = [
            relation(product([names[top]], [power(names[k], e) for k, e in below]), ">" if strict else ">=", NOUGHT)
            for top, below, strict in self.layout.inequalities
        ]
        if lines:
            scope = [] if self.start >= self.claim.regular_from else [" for ", from_index(self.claim.regular_from)]
            lines += [words("Here ", note, ".") for note in self._glossary.notes]
            lines.append(words("The claim is that ", joined(conditions, " and "), *scope, "."))  # type: ignore
        return lines

    def _method(self, number: int, branch: Branch) -> list[Formula]:
        name, lines = term(self._name(number)), []
        if branch.order is not None:
            where = " on the residue classes below" if branch.stride > 1 else f" of order {branch.order}"
            lines.append(words("By closure properties, ", name, f" satisfies a recurrence{where}."))
        elif branch.stride > 1:
            lines.append(words(f"Split each sequence into its residue classes modulo {branch.stride}."))
        if branch.order is not None or self._is_named(number):
            return [*lines, words("Expand ", name, ", with a proved error bound:")]
        depth = power(N, -branch.depth)
        lines.append(words("In ", name, ", substitute expansions with proved error bounds, to relative order ", depth))
        if branch.cancelled:
            return [*lines, words("(some terms cancel exactly, whatever the constants of the expansions are):")]
        return [*lines[:-1], words(lines[-1], ":")]

    def _branch(self, number: int, branch: Branch, summary: Summary) -> list[Formula]:
        """Return the lines on one residue class."""
        restriction, (expansion, suffices) = branch.restriction, summary
        assert restriction.sign is not None
        name = term(self._name(number), total([multiple(branch.stride, N), rational(branch.offset)]))
        residue, period = restriction.residue, restriction.period
        congruence = call("congruent", N, rational(residue), rational(period))
        condition = words(" with ", congruence) if period > 1 else words()
        scope = words(" for all ", from_index(expansion.valid_from), condition)
        conclusion = words(relation(name, _SIGNS[restriction.sign], NOUGHT), scope, ".")
        if not restriction.sign:
            return [words(_INDENT, conclusion)]
        (case,) = statement_of(expansion, None).cases
        rest, writer = term(user_symbol(self._remainder)), BlockWriter(self._names, N)
        known, whole = (
            len(self._names.definitions),
            total([*map(writer.block, case.blocks), *[rest] * bool(case.errors)]),
        )
        bound = [mark("gap"), relation(call("bars", rest), "<=", writer.bound(case.errors))] if case.errors else []
        lines = [words(_INDENT, relation(name, "=", whole), *bound, scope)]
        lines += [words(_INDENT, "where ", definition) for definition in self._names.definitions[known:]]
        if not suffices:
            return [*lines, words("Interval arithmetic on the full expansion, abridged above, shows ", conclusion)]
        return [*lines, words("Hence " if expansion.error is None else "The first term prevails, so ", conclusion)]

    def _eventual(self) -> list[Formula]:
        """Return the argument for large ``n``, if there is one."""
        if self.decision.signs is None:
            return []
        lines = self._definitions()
        for number, own in enumerate(self.decision.signs):
            method: list[Formula] = []
            for branch, summary in own if self.layout.combinations[number] else ():
                if method != self._method(number, branch):
                    method = self._method(number, branch)
                    lines += method
                lines += self._branch(number, branch, summary)
        return lines

    def _value(self, value: Number) -> Formula:
        number = Algebraic.of(value)
        if number.rational is not None and ZZ(number.rational.height()).nbits() < _SHORT * 3 // 2:
            return rational(number.rational)
        prec = 64
        while number.ball(prec).accuracy() < 40:
            prec *= 2
        return enclosure(decimals.short_disk(number.ball(prec).real(), 8))

    def disproof(self) -> list[Formula]:
        decision, index = self.decision, self.decision.stop
        lines = [least_counterexample(index)]
        if not decision.by_terms:
            how = " by ball arithmetic on the expansions, or by an equality that the recurrence implies."
            lines += [*self._eventual(), words("The claim fails at ", at_index(index), "," + how)]
        elif decision.values:
            values = [
                relation(self._combination(one), "=", self._value(value))
                for one, value in zip(self.layout.combinations, decision.values)
            ]
            lines.append(words("There, by exact terms, ", joined(values, " and "), "."))
            lines += [words("Here ", note, ".") for note in self._glossary.notes]
        return lines + checked_lines(self.start, index, decision.skipped)

    def proof(self) -> list[Formula]:
        decision = self.decision
        lines = self._eventual() + checked_lines(self.start, decision.stop, decision.skipped)
        is_recurring = any(branch.restriction.sign == 0 for own in decision.signs or () for branch, _ in own)
        return lines + equality_lines([n for n in decision.equalities if n < decision.stop], is_recurring)


@dataclass(frozen=True)
class WrittenProof(Stored):
    """
    A verdict with its argument, as plain data. The fields are the attributes of ``Proof``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().prove("a(n) < 10")._written.lines[1][0]
        'The least counterexample is n = 4.'
    """

    status: str
    claim: str
    start: int
    counterexample: int | None
    threshold: int | None
    reason: str | None
    assumptions: tuple[str, ...]
    lines: tuple[tuple[str, str], ...]  # each as text and as LaTeX


def _division(name: str, factor: Constant) -> Formula:
    """Say that the steps are about a sequence without its constant factor."""
    value = term(user_symbol(name))
    constant = write_product(as_product(factor))
    return words("The positive factor ", constant, " cancels from the claim. Below, ", value, " is divided by it.")


def write_proof(decision: Decision, factors: Mapping[str, Constant] | None = None) -> WrittenProof:
    """
    Put a decision in words. It was reached for the sequences without their constant ``factors``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.argument import write_proof
        sage: from sage_dfasy.proofs.driver import prove
        sage: from sage_dfasy.reading.claims import read_claim
        sage: decision = prove(read_claim("a(n) < 10", ["a"]), {"a": catalog.catalan()._analysis}, 0, None, {})
        sage: write_proof(decision).lines[0][0]
        'Disproved: a(n) < 10 for all n >= 0.'
    """
    status, claim, writer = decision.status, decision.claim, _Writer(decision)
    reason = None if decision.reason is None else printable(decision.reason)
    assumptions = tuple(map(printable, decision.assumptions))
    steps = writer.proof() if status == "proved" else writer.disproof() if reason is None else reason_lines(reason)
    if reason is None and factors:
        position = int(status == "disproved")  # after the counterexample
        steps[position:position] = [_division(name, factor) for name, factor in factors.items()]
    lines = [headline(status, claim, decision.start, claim.label, bool(assumptions)), *steps]
    pairs = tuple((to_text(line), to_latex(line)) for line in lines + assumption_lines(assumptions))
    counterexample, threshold = (int(decision.stop) if status == one else None for one in ("disproved", "proved"))
    text = to_text(write_claim(claim))
    return WrittenProof(status, text, decision.start, counterexample, threshold, reason, assumptions, pairs)
