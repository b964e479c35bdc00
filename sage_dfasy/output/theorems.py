"""An expansion as a theorem, in text and in LaTeX."""

from __future__ import annotations

from typing import NamedTuple

from ..analysis.assumptions import name_of
from ..series.expansions import BoundedExpansion
from .formulas import UNIT, Formula, N, call, rational, relation, symbol, term, words
from .latex import to_latex
from .layout import sum_lines
from .terms import Block, TermWriter
from .text import to_text


class Statement(NamedTuple):
    """The parts of a theorem, without its left-hand side."""

    blocks: list[Block]  # the right-hand side
    scope: Formula  # the bound on the remainder, if any, and from where all this holds
    definitions: list[Formula]  # of the names given to algebraic numbers
    notation: list[Formula]  # how balls are to be read
    caveats: list[Formula]  # undecided coefficients and assumptions

    @property
    def sentences(self) -> list[Formula]:
        return [self.scope, *self.definitions, *self.notation, *self.caveats]


def statement(expansion: BoundedExpansion, remainder: str = "R") -> Statement:
    """Write an expansion, with this name for its remainder."""
    writer, rest = TermWriter(expansion.prec, expansion.real), term(symbol(remainder))
    blocks, indices = writer.blocks(expansion.terms), relation(N, ">=", rational(expansion.valid_from))
    if expansion.error is None:
        scope = words("for all ", indices, ", with no error term")
    else:
        blocks.append(Block(UNIT, [rest]))
        scope = words("with ", relation(call("bars", rest), "<=", writer.error(expansion.error)), " for all ", indices)
    definitions = [words("and " if k else "where ", note) for k, note in enumerate(writer.glossary.notes)]
    notation = []
    if writer.has_balls:
        kind = "complex" if writer.has_disks else "real"
        ball = Formula("ball", (symbol("c"), symbol("r")))
        notation.append(
            words("Each ", ball, f" stands for a {kind} constant within ", symbol("r"), " of ", symbol("c"), ".")
        )
    caveats = [words(remark) for remark in _undecided(expansion)]
    caveats += [words("Assuming, without proof: ", str(assumption)) for assumption in expansion.assumptions]
    return Statement(blocks, scope, definitions, notation, caveats)


def _undecided(expansion: BoundedExpansion) -> list[str]:
    terms = [one for one in expansion.terms if not one.coefficient.is_zero()]
    if not any(one.coefficient.contains_zero() for one in terms):
        return []
    remarks = ["A coefficient shown as [+/- r] is undecided: it may be zero, but this is not proved."]
    proved = next((one for one in terms if not one.coefficient.contains_zero()), None)
    if proved is None or proved.growth.compare(terms[0].growth) < 0:
        remarks.append("The largest term is undecided, so the sequence may grow more slowly than it suggests.")
        names = [name_of(one.growth) for one in terms if not one.growth.compare(terms[0].growth)]
        if not terms[0].growth.stirling:
            remarks.append(f"To assume that it is zero, pass known_zero={names} to asymptotics.")
    return remarks


def format_theorem(expansion: BoundedExpansion) -> str:
    """
    Return the theorem as text.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.output.theorems import format_theorem
        sage: print(format_theorem(PRecursiveSequence("a(n+1) = 2*a(n)", [3]).asymptotics()._data))
        a(n) = 3*2^n
        for all n >= 10, with no error term
    """
    parts = statement(expansion)
    lines, sentences = sum_lines(parts.blocks), parts.sentences
    rows = ["a(n) = " + to_text(lines[0].formula)] + [
        " " * (5 + 4 * depth) + to_text(line) for depth, line in lines[1:]
    ]
    return "\n".join(rows + [to_text(sentence) for sentence in sentences])


def latex_theorem(expansion: BoundedExpansion) -> str:
    r"""
    Return the theorem as LaTeX, for math mode.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: from sage_dfasy.output.theorems import latex_theorem
        sage: print(latex_theorem(PRecursiveSequence("a(n+1) = 2*a(n)", [3]).asymptotics()._data))
        \begin{aligned}
        & a(n) = 3 \cdot 2^{n} \\
        & \text{for all }n \ge 10\text{, with no error term}
        \end{aligned}
    """
    parts = statement(expansion)
    lines, sentences = sum_lines(parts.blocks), parts.sentences
    rows = ["a(n) = " + to_latex(lines[0].formula)] + [
        r"\qquad " * (1 + depth) + to_latex(line) for depth, line in lines[1:]
    ]
    rows += [to_latex(sentence) for sentence in sentences]
    return "\\begin{aligned}\n" + " \\\\\n".join("& " + row for row in rows) + "\n\\end{aligned}"
