"""
Text becomes tokens.

Whether ``x(...)`` is a call or a product, and where a clause ends, depends on the whole text. It is decided here,
so that the grammar is free of ambiguity.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from .. import limits
from ..errors import UnsupportedError
from . import brackets, connectives, shorthand
from .trees import ENDS_OPERAND, Location, Token, token_at
from .vocabulary import GREEK

_SPELLINGS = {
    ("SIGN", "+"): "+ ＋",
    ("SIGN", "-"): "- − – — ‐ ‑ －",
    ("TIMES", "*"): r"* × · ⋅ ∗ ∙ • \cdot \times \ast",
    ("TIMES", "/"): r"/ ÷ ∕ ⁄ \div",
    ("TIMES", "//"): "⫽",
    ("MOD", "mod"): r"% mod \bmod",
    ("POWER", "^"): "^ ** ˆ",
    ("BANG", "!"): "!",
    ("BANG", "!!"): "!! ‼",
    ("RELATION", "="): "= == := ＝ ≔",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "<="): r"<= =< ≤ ⩽ ≦ \le \leq \leqslant",
    ("RELATION", ">="): r">= => ≥ ⩾ ≧ \ge \geq \geqslant",
    ("RELATION", "!="): r"<> ≠ \ne \neq",
    ("OPEN", "("): "( （",
    ("CLOSE", ")"): ") ）",
    ("OPEN", "["): "[",
    ("CLOSE", "]"): "]",
    ("OPEN", "{"): r"{ \{",
    ("CLOSE", "}"): r"} \}",
    ("OPEN", "⌊"): r"⌊ \lfloor",
    ("CLOSE", "⌋"): r"⌋ \rfloor",
    ("OPEN", "⌈"): r"⌈ \lceil",
    ("CLOSE", "⌉"): r"⌉ \rceil",
    ("OPEN", "⎸"): "⎸",  # the bars of an absolute value, as markup.spell_bars tells them apart
    ("CLOSE", "⎹"): "⎹",
    ("SUBSCRIPT", "_"): "_",
    ("PRIME", "'"): "' ′ ’",
    ("PRIME", "''"): "″",
    ("PRIME", "'''"): "‴",
    ("PAIR", "frac"): r"\frac \dfrac \tfrac",
    ("PAIR", "binomial"): r"\binom \dbinom \tbinom",
    ("CHOOSE", "choose"): r"\choose choose",
    ("ROOT", "sqrt"): r"√ \sqrt",
    ("COMMA", ","): ",",
    ("BREAK", ";"): ";",
    ("BREAK", ":"): ":",
    ("BREAK", "."): ".",
    ("BREAK", "..."): r"... … \dots \ldots \cdots",
    ("BREAK", ".."): "..",
    ("CASES", "{"): r"\cases",
    ("ROW", ";"): "⏎",
    ("OVER", "/"): r"\over",
    ("BREAK", "for all"): r"∀ \forall",
    ("BREAK", "and"): "&&",
    ("GAP", "\\\\"): r"\\ \newline \cr",
    ("GAP", "&"): "&",
    ("GAP", " "): r"\quad \qquad \enspace $ \[ \] \( \)",
    ("SPACE", " "): r"\, \; \: \!",
}
_SYMBOLS = {spelling: token for token, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏᵐ", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₙᵢⱼₖₘ"
_LETTER = rf"[^\W\d_{_RAISED}{_LOWERED}ˆ]"
_PIECE = re.compile(
    r"(?P<SPACE>[^\S\n]+|\\ )|(?P<GAP>\n)|(?P<NUMBER>[0-9]+(?:\.[0-9]+)?|(?<![\w)\].}])\.[0-9]+)"
    r"|(?P<DERIVATIVE>ⅆ[0-9][a-z])|(?P<SET>(?:\bin |∈|\\in\b) ?"
    r"(?:(?:\\mathbb ?\{N\}|[Nℕ])(?:_0|_\{0\}|₀)|\\mathbb ?\{[NZ]\}|[NZℕℤ]\b)(?![_^*]))"
    r"|(?P<NAME>(?:euler_gamma|golden_ratio)\b|[A-Za-z]{2,20}(?:_[A-Za-z][A-Za-z0-9]{1,20}){1,5}(?=[(\[])|[A-Za-z]_[0-9]{1,3}(?=\([a-z])"
    rf"|{_LETTER}(?:{_LETTER}|[0-9])*)|(?P<POWER>[{_RAISED}]+)|(?P<SUBSCRIPT>[{_LOWERED}]+)"
    r"|(?P<OTHER>\\[A-Za-z]+|\\.|\*\*|!!|[=:<>]=|=[<>]|<>|\.\.\.?|[<>] =|&&|.)",
    re.S,
)
_COMMANDS = re.compile(f"{GREEK}|ell|exp|log|ln|sin|cos|tan|cot|sec|csc|sum|prod")
_RESTRICTING = frozenset(("even", "odd", "prime", "except", "unless", "or", "not", "eventually", "some", "but"))


def tokenize(text: str, plain: str, known: frozenset[str], series: bool) -> list[Token]:
    """
    Return the tokens, with ``BREAK`` tokens between clauses.

    ``plain`` is ``text`` without its remarks and layout. ``series`` is for equations in a function.
    """
    tokens = join(text, scan(text, plain), known, series)
    _mark_functions(tokens, known, series)
    refuse_ambiguity(text, tokens, series)
    return tokens


def scan(text: str, plain: str) -> list[Token]:
    """Return the tokens one by one, without a look at their neighbours."""
    tokens = []
    for token in _scan(text, plain, 0):
        tokens.append(token)
        limits.TOKENS.check(len(tokens))
    return tokens


def join(text: str, tokens: list[Token], known: frozenset[str], series: bool) -> list[Token]:
    """Write out the shorthands, separate the clauses, and settle the names."""
    tokens = shorthand.expand_spans(text, shorthand.expand_cases(tokens))
    tokens = brackets.separate(text, shorthand.expand_derivatives(text, shorthand.expand_powers(text, tokens)))
    return _attach_primes(_split_names(tokens, known, series), series)


def _scan(original: str, text: str, shift: int) -> Iterator[Token]:
    previous = token_at([], 0)
    for match in _PIECE.finditer(text):
        kind, piece, start, stop = str(match.lastgroup), match[0], match.start() + shift, match.end() + shift
        if kind in ("POWER", "SUBSCRIPT"):
            yield from (Token(kind, piece, start, start), Token("OPEN", "{", start, start))
            yield from _scan(original, unicodedata.normalize("NFKC", piece), start)
            kind, piece = "CLOSE", "}"
        elif kind == "SET":
            kind, piece = "BREAK", "in Z" if re.search("[Zℤ]", piece) else "in N"
        elif piece == "&&" and "\\" in original and "\\\\" in original:  # between the columns of an alignment
            kind, piece = "GAP", " "
        elif piece == "$" and re.fullmatch(
            r"\w?,\s?\w\$[0-9]", text[max(match.end() - 4, 0) : match.end() + 1].lstrip(")]'")
        ):
            kind, piece = "COMMA", ","  # Maple's diff(f(z), z$2)
        elif piece.replace(" =", "=") in _SYMBOLS:
            kind, piece = _SYMBOLS[piece.replace(" =", "=")]
        elif kind == "NUMBER" and previous.kind == "PAIR" and len(piece) == 2:  # \frac12
            yield Token(kind, piece[0], start, start + 1)
            piece, start = piece[1], start + 1
        elif kind == "NAME":
            word, piece = piece.lower(), unicodedata.normalize("NFKC", piece)
            limits.NAME.check(len(piece))
            called = text[match.end() : match.end() + 1] in tuple("([_'") and word not in ("for", "if", "with", "and")
            if word in connectives.WORDS and not called:
                kind, piece = "BREAK", word
            elif word in _RESTRICTING and not called:
                message = f"conditions such as {word!r} are not supported; state what holds for all indices from one on"
                raise Location(original, start).refusal(message, UnsupportedError)
        elif kind == "OTHER":
            if not (piece[0] == "\\" and _COMMANDS.fullmatch(piece[1:])):
                raise Location(original, start).refusal(f"syntax error: {limits.brief(piece)!r} is not understood")
            kind, piece = "NAME", piece[1:]
        if kind != "SPACE":
            previous = Token(kind, piece, start, stop)
            yield previous


def _split_names(tokens: list[Token], known: frozenset[str], series: bool) -> list[Token]:
    """Read ``na`` as ``n a`` if both names occur on their own."""
    names = {token.text for token in tokens if token.kind == "NAME"}
    parts = {name for name in names if len(name) == 1 or re.fullmatch("[DS][a-z]", name)} | set("xyzt" * series)
    defined = {
        token.text
        for position, token in enumerate(tokens)
        if token_at(tokens, position - 1).kind in ("", "BREAK")
        and token_at(tokens, position + 1).text == "="
        and not series
    }
    splits = {}
    for name in names - parts - defined - known:
        pieces = re.findall("[DS][a-z]|.", name) if series else list(name)
        if len(set(pieces)) == len(pieces) and all(p in parts or (series and p[1:] in parts) for p in pieces):
            splits[name] = pieces
    result = []
    for token in tokens:
        if token.kind != "NAME" or token.text not in splits:
            result.append(token)
            continue
        start = token.start
        for piece in splits[token.text]:
            result.append(Token("NAME", piece, start, start + len(piece)))
            start += len(piece)
    return result


def _attach_primes(tokens: list[Token], series: bool) -> list[Token]:
    """Make ``f''`` and ``f^{(2)}`` single names."""
    result: list[Token] = []
    position = 0
    while position < len(tokens):
        token, last, width = tokens[position], token_at(result, len(result) - 1), 1
        primes = len(token.text) if token.kind == "PRIME" else 0
        if series and token.kind == "POWER" and last.kind == "NAME":
            ahead = " ".join(t.text[:9] for t in tokens[position + 1 : position + 7])
            if match := re.match(r"\{ \( ([0-9]+) \) \}|\( ([0-9]+) \)(?= \( \w \))", ahead):
                primes, width = int(match[1] or match[2]), 6 if match[1] else 4
        if series and primes and last.kind == "NAME":
            limits.ORDER.check(primes + last.text.count("'"))
            result[-1] = replace(last, text=last.text + "'" * primes)
            position += width
        else:
            result.append(token)
            position += 1
    return result


def _mark_functions(tokens: list[Token], known: frozenset[str], series: bool) -> None:
    """Decide which names before a bracket are called, and which are factors."""
    factors, functions, depth = set(), set(known), 0
    for position, token in enumerate(tokens):
        depth += (token.kind in ("OPEN", "TRUTH")) - (token.kind == "CLOSE")
        if token.kind != "NAME":
            continue
        before, after, inside = (token_at(tokens, position + step) for step in (-1, 1, 2))
        if after.kind not in ("OPEN", "SUBSCRIPT"):
            if depth or before.kind == "SUBSCRIPT" or after.kind == "RELATION":
                factors.add(token.text)
        elif (inside.kind == "NAME" or inside.text == "0") and token_at(tokens, position + 3).kind == "CLOSE":
            functions.add(token.text.rstrip("'"))
    for position, token in enumerate(tokens):
        after = token_at(tokens, position + 1)
        if token.kind == "NAME" and token_at(tokens, position - 1).kind != "SUBSCRIPT":
            called = token.text.rstrip("'") in functions if series else token.text not in factors
            if series and token.text == "D":
                called = after.text == "["
            if after.kind == "SUBSCRIPT" or (called and after.text in ("(", "[")):
                token.kind = "FUNCTION"
        elif token.kind == "ROOT" and after.text == "[":
            token.kind = "HIGHER_ROOT"
        elif token.text in ("⌊", "⌈"):
            token.kind = "ROUND"


def refuse_ambiguity(text: str, tokens: list[Token], series: bool) -> None:
    for position, token in enumerate(tokens):
        before, second, third, fourth = (token_at(tokens, position + step) for step in (-1, 1, 2, 3))
        glued = second.stop == third.start
        if token.kind == second.kind == "NUMBER" and before.kind != "PAIR":
            if token_at(tokens, position - 2).kind != "PAIR" and before.kind not in ("POWER", "SUBSCRIPT"):
                raise Location(text, second.start).refusal("syntax error: two numbers with no operator between them")
        elif token.kind == "SUBSCRIPT" and second.kind == "NAME" and third.kind == "SIGN" and glued:
            if (
                fourth.kind == "NUMBER"
                and third.stop == fourth.start
                and token_at(tokens, position + 4).kind != "FUNCTION"
            ):
                name, index, rest = before.text, second.text, third.text + fourth.text
                choices = f"{name}_{{{index}{rest}}} or {name}_{{{index}}}{rest}"
                raise Location(text, token.start).refusal(f"this subscript is ambiguous: write {choices}")
        elif token.kind == "POWER" and not series and before.kind != "NAME" and glued:
            if (second.kind, third.kind) == ("NUMBER", "NAME"):
                choices = f"^({second.text}*{third.text}) or ^{second.text}*{third.text}"
                raise Location(text, token.start).refusal(f"this exponent is ambiguous: write {choices}")
        elif text[token.start : token.stop] == "=>" and _is_implication(text, tokens, position):
            raise Location(text, token.start).refusal("implications are not supported; for 'at least', write >=")
        elif token.text == "(" and second.kind == "NUMBER" and third.kind == "CLOSE":
            _refuse_equation_number(text, tokens, position)
        elif token.text == "!" and second.text == "=" and before.stop < token.start:
            raise Location(text, token.start).refusal("'!=' is not supported", UnsupportedError)


def _is_implication(text: str, tokens: list[Token], position: int) -> bool:
    """Tell whether the ``=>`` at this position shares its clause with another kind of relation."""
    for step in (-1, 1):
        other = position + step
        while (token := token_at(tokens, other)).kind not in ("", "BREAK"):
            if token.kind == "RELATION":
                if text[token.start : token.stop] != "=>":
                    return True
                break
            other += step
    return False


def _refuse_equation_number(text: str, tokens: list[Token], position: int) -> None:
    """Refuse a lone ``(2)`` that stands apart at either end of a clause."""
    before, token, number, closing, after = (token_at(tokens, position + step) for step in range(-1, 4))
    leads = before.kind in ("", "BREAK") and after.kind not in ("TIMES", "POWER", "RELATION", "BANG", "BREAK", "")
    trails = after.kind in ("", "BREAK") and before.kind in ENDS_OPERAND and before.stop < token.start
    doubtful = (trails or (leads and closing.stop < after.start)) and (number.text != "1" or after.kind == "SIGN")
    if doubtful and len(re.findall(r"(?<![\w'])\([0-9.]+\)", text)) == 1:  # several come from a program
        message = "this may be a factor or the number of the equation; write '*' beside it, or remove it"
        raise Location(text, token.start).refusal(message)
