"""Breaking the rows of a theorem into lines that fit a screen, or the page of ``amsart``."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ..formulas import UNIT, Formula, call, mark, product, rational, words
from ..latex import PaperPrinter
from ..printers import POWER, PRODUCT, precedence
from ..text import to_text
from .widths import is_tall, width_of

_CHUNK = 50  # characters of a number or a word that are kept together


class Piece(NamedTuple):
    """What is kept on one line. ``lead`` goes in front of it at the start of a line, and ``joint`` elsewhere."""

    parts: tuple[Formula, ...]
    lead: str | None = None
    joint: str | None = None


class _Breaker:
    """Splits formulas that are wider than ``limit``. With ``typeset``, fractions and long numbers can be split too."""

    def __init__(self, limit: int, indent: int, typeset: bool) -> None:
        self.limit, self.indent, self.typeset = limit, indent, typeset

    def width(self, *parts: Formula) -> float:
        return width_of(words(*parts)) if self.typeset else len(to_text(words(*parts)))

    def pieces(self, node: Formula) -> list[Piece]:
        kind, parts = node.kind, node.parts
        if self.width(node) <= (self.limit - 2.5 * self.indent) / (2 if kind in ("sentence", "words") else 1):
            return [Piece(parts if kind == "sentence" else (node,))]
        if kind == "sentence":
            return [piece for part in parts for piece in self.pieces(part)]
        if kind == "words":
            chunks = re.findall(rf"\s*\S{{1,{_CHUNK // 2 if self.typeset else ''}}}\s*|\s+", node.value)
            return [Piece((replace(node, value=chunk),)) for chunk in chunks]
        if kind == "relation" and len(parts) == 2:
            sign = Formula("relation", (mark("empty"), mark("empty")), node.value)
            return self.pieces(parts[0]) + _prefixed(self.pieces(parts[1]), sign)
        if kind == "sum":
            later = (self._signed(part) for part in parts[1:])
            return self.pieces(parts[0]) + [piece for own in later for piece in own]
        if kind == "minus":
            return _prefixed(self._operand(parts[0], PRODUCT), mark("negative"))
        if kind == "group":
            return self._grouped(parts[0])
        if kind == "scaled":
            first, *others = self.pieces(Formula("group", parts[1:]))
            return [*self._operand(parts[0], PRODUCT), first._replace(lead="times", joint="scaled"), *others]
        if kind == "product":
            factors = [self._operand(part, PRODUCT) for part in parts]
            return factors[0] + [
                x for first, *rest in factors[1:] for x in (first._replace(lead="times", joint="dot"), *rest)
            ]
        if kind == "call" and len(parts) == 1 and node.value not in ("sqrt", "abs", "bars"):
            return _prefixed(self._grouped(parts[0]), Formula("function", value=node.value))
        return self._typeset(node) if self.typeset else [Piece((node,))]

    def _typeset(self, node: Formula) -> list[Piece]:
        kind, parts = node.kind, node.parts
        if kind == "number" and node.value.denominator() > 1:
            return self._typeset(
                Formula("quotient", (rational(node.value.numerator()), rational(node.value.denominator())))
            )
        if kind in ("number", "digits", "decimal") and "e" not in str(node.value):
            chunks = re.findall(f".{{1,{_CHUNK}}}", str(node.value))
            last = Formula("digits" if kind == "digits" else "decimal", value=chunks.pop())
            return [*(Piece((Formula("decimal", value=x), mark("continued"))) for x in chunks), Piece((last,))]
        if kind == "quotient":
            return self._operand(parts[0], PRODUCT) + _prefixed(self._operand(parts[1], POWER), mark("over"))
        if kind == "call" and node.value == "sqrt":
            return self._typeset(Formula("power", (parts[0], rational(UNIT.value / 2))))
        if kind == "call" and len(parts) == 1:
            return _suffixed(_prefixed(self.pieces(parts[0]), mark("bar")), mark("bar"))
        if kind == "power" and self.width(parts[1]) < self.limit / 2:
            return _suffixed(self._grouped(parts[0]), Formula("exponent", parts[1:]))
        if kind == "power":
            return self.pieces(call("exp", Formula("product", (parts[1], call("log", parts[0])))))
        return [Piece((node,))]

    def _signed(self, node: Formula) -> list[Piece]:
        return _prefixed(self._operand(abs(node), PRODUCT), mark("next minus" if node.negative else "next plus"))

    def _operand(self, node: Formula, least: int) -> list[Piece]:
        return self.pieces(node) if precedence(node) >= least else self.pieces(Formula("group", (node,)))

    def _grouped(self, node: Formula) -> list[Piece]:
        inside = self.pieces(node)
        return _suffixed(_prefixed(inside, mark("left")), mark("close"))

    def lines(self, row: Formula) -> Iterator[Formula]:
        """Fill lines. A row that is too long is first broken before its bound."""
        if self.width(row) <= self.limit:
            yield row
            return
        line: list[Formula] = []
        for piece in self.pieces(row):
            joined = [*line, *map(mark, filter(None, [piece.joint])), *piece.parts]
            is_gap = piece.parts == (mark("gap"),)
            if is_gap or (line and line != [mark("indent")] and self.width(*joined) > self.limit):
                yield words(*line, *[mark("comma")] * is_gap)
                joined = (
                    [mark("indent")]
                    if is_gap
                    else [mark("indent"), *map(mark, filter(None, [piece.lead])), *piece.parts]
                )
            line = joined
        yield words(*line)


def _prefixed(pieces: list[Piece], front: Formula) -> list[Piece]:
    return [pieces[0]._replace(parts=(front, *pieces[0].parts)), *pieces[1:]]


def _suffixed(pieces: list[Piece], back: Formula) -> list[Piece]:
    return [*pieces[:-1], pieces[-1]._replace(parts=(*pieces[-1].parts, back))]


def as_text(rows: Iterable[Formula]) -> str:
    """
    Print rows, in lines of at most 120 characters where sums can be broken.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, power, total
        sage: from sage_dfasy.output.statements.lines import as_text
        sage: [len(line) for line in as_text([total(power(N, k) for k in range(10, 40))]).splitlines()]
        [116, 94]
    """
    return "\n".join(text for text, _ in broken(rows))


def broken(rows: Iterable[Formula]) -> list[tuple[str, Formula]]:
    """Return the lines of ``as_text``, each with its formula."""
    lines = [_joined_words(line) for row in rows for line in _Breaker(120, 4, False).lines(row)]
    return [(re.sub("^ {4} +", " " * 4, to_text(line)).rstrip(), line) for line in lines]


def as_latex(rows: Iterable[Formula]) -> str:
    r"""
    Print rows for math mode, in lines that leave room for an equation number on a page of ``amsart``.

    EXAMPLES::

        sage: from sage_dfasy.output.formulas import N, words
        sage: from sage_dfasy.output.statements.lines import as_latex
        sage: print(as_latex([words("for all ", N)]))
        \begin{aligned}
        & \text{for all }n
        \end{aligned}
    """
    lines = (
        PaperPrinter("")(_joined_words(line)) for row in rows for line in _Breaker(325, 20, True).lines(_unstacked(row))
    )
    return "\\begin{aligned}\n" + " \\\\\n".join(f"& {line}" for line in lines) + "\n\\end{aligned}"


def _unstacked(node: Formula) -> Formula:
    """Take the powers of fractions out of numerators, where they would be set small."""
    node = replace(node, parts=tuple(map(_unstacked, node.parts)))
    if node.kind != "quotient":
        return node
    top, bottom = (x.parts[0] if x.kind == "group" else x for x in node.parts)
    factors = top.parts if top.kind == "product" else (top,)
    tall = [x for x in factors if x.kind == "power" and is_tall(x.parts[0])]
    return product([product([x for x in factors if x not in tall], [bottom]), *tall])


def _joined_words(line: Formula) -> Formula:
    parts: list[Formula] = []
    for part in line.parts if line.kind == "sentence" else [line]:
        if parts and part.kind == parts[-1].kind == "words":
            parts[-1] = replace(part, value=parts[-1].value + part.value)
        else:
            parts.append(part)
    return words(*parts)
