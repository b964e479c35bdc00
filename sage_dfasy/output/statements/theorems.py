"""A whole theorem: for a paper, for the OEIS, and for Sage's symbolic ring."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ...exact.elementary import is_real
from ...exact.numbers import ONE
from ...series.growth import Growth, by_size
from ...theorems.blocks import size_of
from ...theorems.statements import Block, Case, Letter, Statement, Summand
from .. import formulas
from ..closed_forms import NumberWriter
from ..formulas import NOUGHT, Formula, call, mark, rational, relation, term, total, user_symbol, words
from ..text import to_text
from .blocks import BlockWriter
from .names import Names

Result = TypeVar("Result")

# For each kind of name, the letters in order of preference.
PAPER = {
    "constant": "C K B L",
    "amplitude": "A B M K",
    "phase": "phi psi omega",
    "angle": "theta omega psi",
    "root": "r rho alpha",
    "variable": "x y z t",
    "remainder": "R E S",
}
_OEIS = {**PAPER, "constant": "c", "amplitude": "b", "phase": "p", "angle": "t"}


class Written(NamedTuple):
    """The ``rows`` of a theorem, the sum of the terms in each case, and the names in those."""

    rows: list[Formula]
    sums: list[Formula]
    names: Names


def _with_names(
    write: Callable[[Names], Result], taken: Iterable[str], digits: int, alphabet: dict[str, str]
) -> Result:
    """Write once to count the names, and again if some letters need subscripts."""
    names = Names(taken, digits, alphabet)
    first, several = write(names), names.repeated()
    return write(Names(taken, digits, alphabet, several)) if several else first


def _residues(case: Case, period: int, index: Formula) -> Formula:
    listed = words(*(part for k, r in enumerate(case.residues) for part in (mark("list"), rational(r))[not k :]))
    return call("congruent", index, listed, rational(period))


def _scope(case: Case, period: int, index: Formula) -> Formula:
    start = case.start + (case.residues[0] - case.start) % period if period == 2 and not case.errors else case.start
    indices = relation(index, ">=", rational(start))
    if len(case.residues) == period:
        return words(" for all ", indices)
    if period == 2:
        return words(f" for all {('even', 'odd')[case.residues[0]]} ", indices)
    return words(" for all ", indices, " with ", _residues(case, period, index))


def _definitions(names: Names, first: str, other: str) -> Iterator[Formula]:
    return (words(other if k else first, definition) for k, definition in enumerate(names.definitions))


def write_theorem(statement: Statement, notation: tuple[str, str], digits: int) -> Written:
    """
    Write a theorem, with these names for the sequence and its index.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.statements.theorems import write_theorem
        sage: from sage_dfasy.output.text import to_text
        sage: to_text(write_theorem(catalog.catalan().theorem(1)._statement, ("c", "k"), 10).sums[0])
        '4^k/(sqrt(pi)*k^(3/2))'
    """
    return _with_names(partial(_for_paper, statement, notation), notation, digits, PAPER)


def _conjectured(statement: Statement, writer: BlockWriter) -> Formula | None:
    """Return the leading term with its conjectured constant, where that merges with an irrational base."""
    blocks = _leading(statement.cases[0]) if statement.period == 1 else []
    if len(blocks) != 1 or blocks[0].phase is not None or blocks[0].has_conjugate:
        return None
    (block,) = blocks
    found = block.letter and block.letter.conjecture
    if not found or block.growth.base.rational is not None or len(_largest(block)) > 1:
        return None
    whole = writer.block(block._replace(letter=None, factor=block.factor * found.value), leading=True)
    return None if re.search(rf"\^{re.escape(to_text(writer.index))}", to_text(whole)) else whole


def _largest(block: Block) -> list[Summand]:
    return [s for s in block.summands if (s.power, s.log) == (block.summands[0].power, block.summands[0].log)]


def case_rows(
    statement: Statement, notation: tuple[str, str], names: Names, rest: Formula
) -> tuple[list[Formula], list[Formula]]:
    """Return a row for each case, with the remainder ``rest``, and the sum of the terms in each."""
    index = user_symbol(notation[1])
    writer = BlockWriter(names, index)
    rows, sums = [], []
    for case in statement.cases:
        sums.append(_flattened(total(map(writer.block, case.blocks))))
        right, bound = sums[-1], None
        if case.errors and len(case.blocks) == 1 and case.blocks[0].growth != Growth():
            bound = writer.bound(case.errors, case.blocks[0])
            right = right if bound is None else writer.block(case.blocks[0], rest)
        if case.errors and bound is None:
            right, bound = total([*(right.parts if right.kind == "sum" else [right]), rest]), writer.bound(case.errors)
        equation = relation(term(user_symbol(notation[0]), index), "=", _flattened(right))
        scope = _scope(case, statement.period, index)
        if bound is None:
            rows.append(words(equation, mark("soft"), scope))
        else:
            rows.append(words(equation, mark("gap"), relation(call("bars", rest), "<=", bound), scope))
    return rows, sums


def _for_paper(statement: Statement, notation: tuple[str, str], names: Names) -> Written:
    index = user_symbol(notation[1])
    writer = BlockWriter(names, index)
    rows, sums = case_rows(statement, notation, names, term(names.fresh("remainder"), index))
    conjectures = [(name, letter.conjecture) for name, letter in names.conjectures if letter.conjecture]
    remarks = [
        words("Conjecture: ", relation(name, "=", names.number(found.value)), f" (agrees to {found.digits} digits)")
        for name, found in conjectures
    ]
    if equivalent := _conjectured(statement, writer):
        left = term(user_symbol(notation[0]), index)
        remarks.insert(1, words(mark("indent"), "which would give ", relation(left, "~", equivalent)))
    remarks += [words(name, " may be zero, but this is not proved.") for name in names.undecided]
    remarks += [words("Assuming, without proof: ", assumption) for assumption in statement.assumptions]
    return Written([*rows, *_definitions(names, "where ", "and "), *remarks], sums, names)


def _flattened(formula: Formula) -> Formula:
    if formula.kind != "sum":
        return formula
    return total(x for part in formula.parts for x in (part.parts if part.kind == "sum" else [part]))


def _leading(case: Case) -> list[Block]:
    return [block for block in case.blocks if size_of(block).compare(size_of(case.blocks[0])) == 0]


def _equivalent(case: Case, writer: BlockWriter, corrections: bool) -> tuple[str, Formula]:
    """Return ``~`` and the leading term. One that may vanish is no equivalent, and gets ``=`` and an error term."""
    leading = _leading(case)
    main = total(writer.block(block, leading=True) for block in leading)
    tops = [s for block in leading for s in _largest(block)]
    is_steady = len(tops) == 1 and leading[0].phase is None and not leading[0].has_conjugate
    if is_steady and (leading[0].letter is None or not leading[0].letter.value.ball(64).contains_zero()):
        return "~", _flattened(total(map(writer.block, case.blocks))) if corrections else main
    growths = [block.growth.times(s.power, s.log) for block in case.blocks for s in block.summands]
    growths = [g for g in growths if g.compare(size_of(leading[0])) < 0] + [error.growth for error in case.errors]
    largest = max(growths, key=by_size, default=None)
    rest = NOUGHT if largest is None else call("O", writer(ONE, largest, is_modulus=True))
    return "=", _flattened(total([main, rest]))


def write_oeis(statement: Statement, digits: int, corrections: bool = False) -> Formula:
    """
    Write the leading terms, or with ``corrections`` all of them, as a formula line of the OEIS.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.statements.theorems import write_oeis
        sage: from sage_dfasy.output.text import to_oeis
        sage: to_oeis(write_oeis(catalog.catalan().theorem()._statement, 10))
        'a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)).'
    """
    return _with_names(partial(_for_oeis, statement, corrections), "an", digits, _OEIS)


def _for_oeis(statement: Statement, corrections: bool, names: Names) -> Formula:
    n, left = formulas.N, term(formulas.symbol("a"))
    writer = BlockWriter(names, n)
    grouped: dict[tuple[str, Formula], Case] = {}
    for case in statement.cases:
        key = _equivalent(case, writer, corrections)
        other = grouped.get(key, case._replace(residues=()))
        grouped[key] = other._replace(residues=other.residues + case.residues, start=max(other.start, case.start))
    parts: list[Any] = []
    for (sign, right), case in grouped.items():
        parts += [", and " if parts else "", relation(left, sign, right)]
        if len(grouped) > 1:
            parity = ("even", "odd")[case.residues[0] % 2]
            ordered = case._replace(residues=tuple(sorted(case.residues)))
            parts += (
                [f" if n is {parity}"] if statement.period == 2 else [" if ", _residues(ordered, statement.period, n)]
            )
        if sign == "=" and not case.errors and case.start > statement.offset:
            parts += [" and " if len(grouped) > 1 else " for ", relation(n, ">=", rational(case.start))]
    found = [relation(name, "=", names.number(x.conjecture.value)) for name, x in names.conjectures if x.conjecture]
    if equivalent := _conjectured(statement, writer):
        found = [relation(left, "~", equivalent)]
    parts += _definitions(names, ", where ", " and ")
    if statement.assumptions:
        parts.append(", assuming that " + " and that ".join(statement.assumptions))
    for k, conjecture in enumerate(found):
        parts += [" and " if k else ". Conjecture: ", conjecture]
    return words(*parts, ".")


def expression(written: Written, position: int, conjectures: bool) -> Any:
    """
    Return the sum of one case in the symbolic ring. A letter becomes a decimal, or else its conjectured value.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.statements.theorems import expression
        sage: expression(catalog.franel().theorem(1)._written, 0, False)
        0.3675525969*8^n/n
    """
    from sage.rings.complex_mpfr import ComplexField

    from ..symbolic import to_symbolic

    names, values = written.names, {}
    floats = ComplexField(int(3.33 * (names.digits + 1)) + 1)
    for name, value in list(names.values.items()):
        if isinstance(value, Letter) and conjectures and value.conjecture:
            value = value.conjecture.value
        if isinstance(value, Letter):
            ball = value.value.accurate_ball(floats.precision() + 8)
            values[name] = floats(ball.mid()).real() if is_real(value.value) else floats(ball.mid())
        else:
            values[name] = to_symbolic(NumberWriter().number(value))
    return to_symbolic(written.sums[position], values)
