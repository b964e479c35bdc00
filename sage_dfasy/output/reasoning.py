"""The verdict on a proposition as an argument, in the notation of theorems. Every sentence must be true as printed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..analysis.assumptions import analytic_at
from ..analysis.multiples import scaled
from ..constants.coefficients import MultipleComputation
from ..exact.numbers import ONE, ExactNumber
from ..proofs.propositions.comparisons import Finding, sides
from ..proofs.propositions.conjectures import DIGITS, Conjectured
from ..proofs.propositions.logic import links
from ..proofs.propositions.operands import Operand
from ..proofs.propositions.recurrences import Derived, summands
from ..proofs.propositions.resolutions import Resolution
from ..reading.propositions import Proposition
from ..series.signs import ANY
from ..syntax.trees import Node
from ..theorems.classes import statement_of
from .argument import (
    WrittenProof,
    assumption_lines,
    at_index,
    checked_lines,
    equality_lines,
    from_index,
    least_counterexample,
    reason_lines,
    unused,
)
from .formulas import (
    NOUGHT,
    Formula,
    N,
    call,
    joined,
    mark,
    printable,
    rational,
    relation,
    term,
    total,
    user_symbol,
    words,
)
from .latex import PaperPrinter, to_latex
from .propositions import residue_classes, write_formula, write_proposition
from .statements.lines import broken
from .statements.names import Names, first_digits
from .statements.theorems import PAPER, case_rows
from .statements.transseries import Abridged, TransseriesWriter
from .text import to_text

_INDENT = mark("indent")
_SIGNS = {(1,): ">", (-1,): "<", (0,): "=", (0, 1): ">=", (-1, 0): "<="}
_DIGITS = 10


class _Step(NamedTuple):
    """What is said of a comparison on a residue class. Classes of which the same is said are written together."""

    remarks: tuple[str, ...]
    rows: tuple[tuple[str, Abridged], ...]
    start: int
    conclusion: str | None


def headline(status: str, claim: Proposition, start: int | None, is_conditional: bool) -> Formula:
    """
    Write the verdict. Without a start, it is about all large ``n``.

    EXAMPLES::

        sage: from sage_dfasy.output.reasoning import headline, to_text
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: to_text(headline("disproved", read_proposition("a(n) < c, where c = pi", ["a"]), None, False))
        'Disproved: a(n) < c for all sufficiently large n, where c = pi.'
    """
    opening = status.capitalize() + (", conditionally: " if is_conditional and status != "undecided" else ": ")
    scope = words("sufficiently large ", N) if start is None else from_index(start)
    return words(opening, write_proposition(claim, words(" for all ", scope)), ".")


class _Writer:
    def __init__(self, resolution: Resolution) -> None:
        self.resolution, self.operands = resolution, resolution.binder.operands
        self.claim = write_proposition(resolution.claim)
        text = to_text(self.claim)
        self.letter, self.remainder = unused("DEF", text), unused("RST", text)
        taken = {node.value for node in resolution.claim.shown.walk() if isinstance(node.value, str)}
        self.names = Names({*taken, "n", self.letter, self.remainder}, _DIGITS, PAPER, recognises=False)
        self.writer, self.remainders = TransseriesWriter(self.names, N), count(1)
        shown = links(resolution.claim.shown)
        self.shown = dict(zip(links(resolution.tree), shown)) if resolution.tree else {}
        self.defined, self.is_concluded = 0, True  # how many letters are; whether each comparison has its sign

    def rest(self) -> Formula:
        return term(Formula("name", (rational(next(self.remainders)),), self.remainder))

    def phrases(self) -> list[Formula]:
        said = [
            words(
                write_formula(subject),
                f" satisfies the inequality of {name}" if name != name.lower() else f" is {name}",
            )
            for name, subject in self.resolution.claim.phrases
        ]
        return [words("This is the meaning taken for: ", joined(said, " and "), ".")] if said else []

    def _definitions(self) -> list[Formula]:
        """Explain the letters that are new."""
        new, self.defined = self.names.definitions[self.defined :], len(self.names.definitions)
        return [words(_INDENT, "and " if k else "where ", definition) for k, definition in enumerate(new)]

    def _findings(self) -> Iterator[tuple[Node, list[tuple[int, Finding]]]]:
        """Yield each comparison with the classes on which something is known of it."""
        for comparison in self.shown:
            own = [(r, found[comparison]) for r, found in enumerate(self.resolution.classes) if comparison in found]
            own = [(residue, finding) for residue, finding in own if finding.envelopes or finding.known != ANY]
            if own:
                yield comparison, own

    def _theorems(self, findings: list[Finding]) -> Iterator[Formula]:
        """State the expansion of each of the user's sequences, as far as the shortest that was computed."""
        depths: dict[str, int] = {}
        for finding in findings:
            for name in finding.operands if finding.setting else ():
                depths[name] = max(depths.get(name, 0), finding.setting.depth)  # type: ignore[union-attr]
        for name, depth in depths.items():
            if name[0] != "#":
                yield from self._theorem(name, self.operands[name], depth)
        if any(term.value[0] == "#" for term in self.resolution.tree.find("term") if term.value in depths):  # type: ignore[union-attr]
            yield words("The sums in the claim have recurrences, which give their expansions.")

    def _theorem(self, name: str, operand: Operand, depth: int) -> Iterator[Formula]:
        computation = operand.computations[order := min(operand.computations)]
        expansion = computation.expansion
        if operand.factor is None:
            statement = statement_of(expansion, computation)
        else:
            multiple = MultipleComputation(computation, operand.factor, expansion.terms)
            statement = statement_of(scaled(expansion, operand.factor), multiple)
        further = f", which is used to order {depth}," if depth > order and expansion.error else ""
        yield words("The expansion of ", term(user_symbol(name)), further, " is")
        rest = self.rest() if expansion.error else NOUGHT
        yield from (words(_INDENT, row) for row in case_rows(statement, (name, "n"), self.names, rest)[0])
        yield from self._definitions()

    def _difference(self, comparison: Node, by_logarithms: bool) -> Formula:
        pair = by_logarithms and _shape(comparison) == _shape(self.shown[comparison]) and sides(self.shown[comparison])
        if by_logarithms and not pair:  # an abbreviation hides a difference, a sign or a zero
            return words("the logarithm of the quotient of the two parts of ", self._difference(comparison, False))
        left, right = (
            call("log", write_formula(x)) if pair else write_formula(x) for x in pair or self.shown[comparison].children
        )
        return total([*(left.parts if left.kind == "sum" else [left]), -right])

    def _scope(self, residues: list[int], start: int) -> Formula:
        modulus = len(self.resolution.classes)
        period = next(
            m for m in range(1, modulus + 1) if not modulus % m and {(r + m) % modulus for r in residues} == {*residues}
        )
        own = tuple(r for r in residues if r < period)
        if period == 2:
            return words(f" for all {('even', 'odd')[own[0]]} ", from_index(start))
        return words(
            " for all ", from_index(start), words(" with ", residue_classes(period, own)) if period > 1 else ""
        )

    def _step(self, finding: Finding, start: int) -> _Step:
        start, rows = max(start, finding.start), []
        for envelope in finding.envelopes:
            nearest = envelope.nearest
            sign = "=" if nearest is envelope.own else ">=" if nearest is envelope.lower else "<="
            abridged = self.writer.abridged(nearest.series, start)
            rows.append((sign, abridged._replace(prevails=abridged.prevails or nearest.top is None)))
        remarks = [_closure_remark(derived, bool(finding.envelopes)) for derived in finding.derived]
        remarks += [
            "By the expansions, the integer is at most the number that is rounded down, and within 1 of it."
        ] * finding.is_rounding
        remarks += ["No square and no absolute value is negative."] * (not finding.envelopes and not remarks)
        conclusion = _SIGNS.get(tuple(sorted(finding.signs(start, None))))
        return _Step(tuple(dict.fromkeys(remarks)), tuple(dict.fromkeys(rows)), start, conclusion)

    def _lines(self, name: Formula, step: _Step, residues: list[int]) -> Iterator[Formula]:
        scope = self._scope(residues, step.start)
        yield from map(words, step.remarks)
        if any(sign != "=" for sign, _ in step.rows):
            yield words("Replace each wave by its amplitude.")
        if step.rows[1:]:
            yield words("By the signs inside the absolute values, one of these holds at each index:")
        for sign, (terms, bound, _) in step.rows:
            if bound is None:
                yield words(_INDENT, relation(name, sign, terms), mark("soft"), scope)
            else:
                rest = self.rest()
                whole = total([*(terms.parts if terms.kind == "sum" else [terms]), rest])
                yield words(
                    _INDENT, relation(name, sign, whole), mark("gap"), relation(call("bars", rest), "<=", bound), scope
                )
        yield from self._definitions()
        if step.conclusion is not None:
            is_plain = all(abridged.prevails for _, abridged in step.rows)
            opening = "Hence " if is_plain else "Interval arithmetic on the full expansion shows that "
            yield words(opening, relation(name, step.conclusion, NOUGHT), scope, ".")
        self.is_concluded &= step.conclusion is not None

    def eventual(self, start: int) -> list[Formula]:
        """Return the argument for the indices from ``start`` on."""
        groups: dict[tuple[Node, bool], list[tuple[int, Finding]]] = {}
        for comparison, own in self._findings():
            for residue, finding in own:
                groups.setdefault((comparison, _by_logarithms(finding)), []).append((residue, finding))
        lines = list(self._theorems([finding for own in groups.values() for _, finding in own]))
        for number, ((comparison, by_logarithms), own) in enumerate(groups.items(), 1):
            name = difference = self._difference(comparison, by_logarithms)
            if difference.kind != "claim_call" or difference.parts[1:] != (N,):
                name = term(Formula("name", (rational(number),) * (len(groups) > 1), self.letter))
                lines.append(words("Let ", relation(name, "=", difference), "."))
            steps: dict[_Step, list[int]] = {}
            for residue, finding in own:
                steps.setdefault(self._step(finding, start), []).append(residue)
            for step, residues in steps.items():
                lines += self._lines(name, step, residues)
        return lines

    def proof(self) -> list[Formula]:
        resolution = self.resolution
        lines = self.eventual(resolution.stop)
        if not self.is_concluded:
            lines.append(
                words(
                    "Interval arithmetic on the full expansions shows the claim for all ",
                    from_index(resolution.stop),
                    ".",
                )
            )
        lines += checked_lines(resolution.start, resolution.stop, resolution.skipped)
        if resolution.moved:
            lines.append(words("It does not hold at ", at_index(resolution.start - 1), ", so this start is the least."))
        is_recurring = any(0 in finding.eventually for own in resolution.classes for finding in own.values())
        return lines + equality_lines([n for n in resolution.equalities if n < resolution.stop], is_recurring)

    def disproof(self) -> list[Formula]:
        resolution, index = self.resolution, self.resolution.stop
        lines = [least_counterexample(index)]
        for comparison, value in resolution.values:
            digits = (
                NOUGHT if value.is_zero() else next(filter(None, (first_digits(value, k) for k in (6, 4, 2))), None)
            )
            sign = "=" if digits else ">" if value > 0 else "<"
            lines.append(
                words(
                    "There, by the terms, ", relation(self._difference(comparison, False), sign, digits or NOUGHT), "."
                )
            )
        if resolution.claim.eventually:
            lines += self.eventual(0)
            waves = any(x.oscillates for own in resolution.classes for y in own.values() for x in y.envelopes)
            how = (
                "On average, the largest terms have the wrong sign or vanish"
                if waves
                else "For large indices, the largest terms give the wrong sign or vanish"
                if any(self._findings())
                else "A whole residue class is ruled out"
            )
            return [*lines, words(how, ", so the claim fails for infinitely many ", N, ".")]
        if not resolution.by_terms:
            lines += self.eventual(resolution.skipped[0][0] if resolution.skipped else index)
            lines.append(words("The claim fails at ", at_index(index), ", by ball arithmetic on the full expansions."))
        return lines + checked_lines(resolution.start, index, resolution.skipped)

    def _coefficient(self, conjectured: Conjectured) -> str:
        operand = self.operands[conjectured.name]
        subject = term(user_symbol(conjectured.name)) if operand.formula is None else _formula_of(operand)
        return (
            f"the coefficient of {to_text(self.writer(ONE, conjectured.growth))} in the expansion of {to_text(subject)}"
        )

    def assumptions(self) -> tuple[str, ...]:
        resolution, found = self.resolution, []
        used = {name for own in resolution.classes for finding in own.values() for name in finding.operands}
        named = [name for name in self.operands if name[0] != "#"]
        several = len({id(self.operands[name]) for name in named}) > 1
        for name, operand in self.operands.items():
            points = [point for point in operand.analytic if name in used and not point.is_zero()]
            own = [*operand.constants.analysis.assumptions, *map(analytic_at, points)]
            found += [f"for {name}, {sentence}" if several and name in named else sentence for sentence in own]
        for conjectured in resolution.conjectures:
            value = to_text(self._plain(conjectured.value))
            value += f" times {self._coefficient(conjectured.other)}" if conjectured.other else ""
            found.append(f"{self._coefficient(conjectured)} is {value}, as it is to {DIGITS} digits")
        return tuple(map(printable, dict.fromkeys(found)))

    def _plain(self, number: ExactNumber) -> Formula:
        return write_formula(Node("exact", number))


def _closure_remark(derived: Derived, is_part: bool) -> str:
    subject = "the part that cancels" if is_part else "this, without its divisors,"
    if derived.is_casoratian:
        subject = "the Casoratian of the two parts that cancel, which gives the increments of their quotient,"
    ending = "" if derived.parts else ", and by its first values it vanishes"
    return f"By closure properties, {subject} satisfies a recurrence of order {derived.order}{ending}."


def _shape(comparison: Node) -> list[list[tuple[int, bool]]]:
    """Return the sign of each summand of each side, and whether it is the number zero."""
    return [[(sign, (x.kind, x.value) == ("number", 0)) for sign, x in summands(side)] for side in comparison.children]


def _by_logarithms(finding: Finding) -> bool:
    return bool(finding.envelopes and finding.setting and finding.setting.by_logarithms)


def _formula_of(operand: Operand) -> Formula:
    """Write what defines a sequence that has no name. The terms of other such sequences in it get one."""

    def renamed(node: Node) -> Node:
        value = "u" + node.value[1:] if node.kind == "term" and node.value[0] == "#" else node.value
        return replace(node, value=value, children=tuple(map(renamed, node.children)))

    assert operand.formula is not None
    return write_formula(renamed(operand.formula))


def write_resolution(resolution: Resolution) -> WrittenProof:
    """
    Put the verdict on a proposition in words.

    EXAMPLES::

        sage: from sage_dfasy.output.reasoning import write_resolution
        sage: from sage_dfasy.proofs.propositions.driver import resolve
        sage: from sage_dfasy.reading.propositions import read_proposition
        sage: write_resolution(resolve(read_proposition("log(n) < 2", ["a"]), {}, 0)).lines[2][0]
        'There, by the terms, 2 - log(n) = -0.0794415....'
    """
    status, writer = resolution.status, _Writer(resolution)
    reason, assumptions = resolution.reason and printable(resolution.reason), writer.assumptions()
    start = None if resolution.claim.eventually and status != "proved" else resolution.start
    steps = writer.proof() if status == "proved" else writer.disproof() if reason is None else []
    opening = [headline(status, resolution.claim, start, bool(assumptions))]
    opening += reason_lines(reason) if reason else steps[: status == "disproved"]
    middle = broken([*writer.phrases(), *steps[status == "disproved" :]])
    lines = [(to_text(line), to_latex(line)) for line in opening]
    lines += [(text, PaperPrinter("")(line)) for text, line in middle]
    lines += [(to_text(line), to_latex(line)) for line in assumption_lines(assumptions)]
    counterexample, threshold = (int(resolution.stop) if status == one else None for one in ("disproved", "proved"))
    claim = to_text(writer.claim)
    return WrittenProof(status, claim, resolution.start, counterexample, threshold, reason, assumptions, tuple(lines))
