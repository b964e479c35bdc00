"""The width of a formula in TeX's points, in Computer Modern at 10 pt. The estimate errs on the wide side."""

from __future__ import annotations

from ..formulas import Formula
from ..printers import ATOM, PRODUCT, precedence

_DIGIT, _LETTER, _OPERATOR, _RELATION, _THIN, _SCRIPT = 5.0, 6.0, 12.3, 13.4, 1.7, 0.8
_MARKS = {"indent": 20, "gap": 26, "comma": 5, "empty": 0, "soft": 10, "left": 6, "close": 6, "scaled": 2, "bar": 4}


def _text(text: str) -> float:
    return sum(3.4 if x in " .,:;ilfjt'!" else 8.4 if x in "mw<>=+*^~%&#@" or x.isupper() else 5.4 for x in text)


def is_tall(node: Formula) -> bool:
    return (
        node.kind == "quotient"
        or (node.kind == "number" and node.value.denominator() > 1)
        or any(map(is_tall, node.parts))
    )


def _parenthesised(node: Formula, least: int = ATOM + 1) -> float:
    return width_of(node) + (0 if precedence(node) >= least else 19 if is_tall(node) else 12.5)


def width_of(node: Formula) -> float:
    kind, parts = node.kind, node.parts
    if kind == "number":
        sides = str(node.value).split("/")
        return _DIGIT * max(map(len, sides)) + 2.4 * (len(sides) - 1)
    if kind in ("decimal", "digits"):
        return _DIGIT * len(node.value) + (13 if kind == "digits" else 13 * ("e" in node.value))
    if kind in ("words", "function") or (kind == "name" and len(node.value) > 1):
        return _text(node.value)
    if kind in ("constant", "symbol", "name"):
        return (8.5 if node.value[0].isupper() or node.value in "mw" else _LETTER) + sum(map(width_of, parts))
    if kind == "mark":
        return _MARKS.get(node.value, _OPERATOR)
    if kind == "quotient":
        return max(map(width_of, parts)) + 2.4
    if kind in ("power", "exponent"):
        return sum(_parenthesised(base, ATOM) for base in parts[:-1]) + _SCRIPT * _slanted(parts[-1]) + 1
    if kind in ("product", "imaginary_root"):
        gaps = sum(7.3 if abs(part).kind in ("number", "power", "decimal") else _THIN for part in parts[1:])
        return sum(_parenthesised(part, PRODUCT) for part in parts) + gaps
    if kind == "scaled":
        return _parenthesised(parts[0], PRODUCT) + _parenthesised(parts[1])
    if kind == "call" and node.value == "sqrt":
        return width_of(parts[0]) + 10
    if kind in ("call", "group", "term", "factorial"):
        return (
            _text(str(node.value or ""))
            + sum(map(width_of, parts))
            + _THIN * len(parts)
            + (19 if is_tall(node) else 12)
        )
    if kind == "root_of_unity":
        return 30 + _DIGIT * len(str(node.value))
    between = {"sum": _OPERATOR, "relation": _RELATION, "claim_relation": _RELATION}.get(kind, 0)
    return sum(map(width_of, parts)) + between * (len(parts) - 1) + 7.8 * (kind == "minus")


def _slanted(node: Formula) -> float:
    """Exponents write their fractions with a slash."""
    if node.kind == "quotient" or (node.kind == "number" and node.value.denominator() > 1):
        return _DIGIT + (sum(map(_parenthesised, node.parts)) if node.parts else _DIGIT * len(str(node.value)))
    return sum(map(_slanted, node.parts)) + 8 * len(node.parts) if node.kind in ("sum", "minus") else width_of(node)
