"""Breaking a long sum into lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .formulas import UNIT, Formula, mark, product, total, words
from .terms import Block
from .text import to_text

_ONE_LINE = 100  # characters


class Line(NamedTuple):
    depth: int  # of indentation
    formula: Formula


def whole_sum(blocks: Sequence[Block]) -> Formula:
    """Return the sum as one formula."""
    summands = []
    for factor, terms in blocks:
        if factor == UNIT:
            summands += terms
        elif factor.kind == "quotient" and factor.parts[0] == UNIT:
            summands.append(product([total(terms)], [factor.parts[1]]))
        else:
            summands.append(product([factor, total(terms)]))
    return total(summands)


def sum_lines(blocks: Sequence[Block]) -> list[Line]:
    """Return the sum on one line if its text fits, and else with a line for each term."""
    whole = whole_sum(blocks)
    if len(to_text(whole)) <= _ONE_LINE:
        return [Line(0, whole)]
    lines: list[Line] = []
    for factor, terms in blocks:
        if factor == UNIT:
            for term in terms:
                lines.append(Line(0, _continued(term) if lines else term))
            continue
        lines.append(Line(0, words(_continued(factor) if lines else factor, mark("open"))))
        lines += [Line(1, _continued(term, "plus" if k else "no sign")) for k, term in enumerate(terms)]
        lines[-1] = Line(1, words(lines[-1].formula, mark("close")))
    return lines


def _continued(term: Formula, plus: str = "plus") -> Formula:
    if not term.negative:
        return words(mark(plus), term)
    return words(mark("minus"), Formula("group", term.parts) if abs(term).kind == "sum" else abs(term))
