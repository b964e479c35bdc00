"""A line that defines a sequence by a formula, a generating function or a diagonal becomes an exact sequence."""

from __future__ import annotations

import numbers
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..arithmetic.balls import Number
from ..closure.unrolling import TermsError
from ..errors import DFAsyError, InputError, UnsupportedError, warn
from ..syntax import connectives, vocabulary
from ..syntax.congruences import is_congruence
from ..syntax.definitions import looks_like_definition, parse_definition, split_statements
from ..syntax.grammar import left_out
from ..syntax.headings import Heading, has_heading
from ..syntax.programs import is_program
from ..syntax.trees import Clause, Location, Node, Passage
from . import function_names
from .abbreviations import split_abbreviations
from .ambiguity import resolve
from .auxiliary_series import AuxiliaryReader, outer_clause
from .bound_names import Abbreviation, free_names
from .definition_reader import Defined, NoDefinition, Reader, agree
from .function_names import SERIES_VARIABLES
from .objects import is_formula, is_rational_function
from .recurrences import CONFIRMATIONS
from .sequence_definitions import SequenceReader
from .series_definitions import SeriesReader
from .symbolic import walk


def read_definition(source: Any, given: Mapping[int, Number], offset: int, kind: str | None = None) -> Defined:
    """Read text or an expression. ``kind`` is that of a ``Heading``, for a formula that need not say what it is."""
    if isinstance(source, str):
        defined = _read_sentences(source, given, offset, kind)
    elif is_formula(source) or is_rational_function(source) or isinstance(source, numbers.Rational):
        kind = kind or ("ordinary" if hasattr(source, "ogf") else None)
        defined = read_passage(Heading(kind), walk(source, algebraic=False), given, offset)
    else:
        hint = "; for a truncated series, give its coefficients to guess" if hasattr(source, "add_bigoh") else ""
        raise InputError(f"expected text or a symbolic expression, not an object of type {type(source).__name__}{hint}")
    for message in defined.warnings:
        warn(message)
    return defined


def program_recurrence(text: str) -> Passage | None:
    """Return the clauses of a program that only defines a function, for the reader of recurrences."""
    if not is_program(text):
        return None
    try:
        heading, passage = parse_definition(text, function_names.KNOWN, function_names.INDEXED)
    except DFAsyError:
        return None
    return passage if heading.is_program and heading.kind is None and heading.variable is None else None


def _read_sentences(text: str, given: Mapping[int, Number], offset: int, kind: str | None) -> Defined:
    try:
        return _read_text(text, None, given, offset, kind)
    except DFAsyError as refusal:
        spans = split_statements(text)
        if len(spans) == 1 or isinstance(refusal, TermsError):
            raise
        return _first_of(text, spans, given, offset, kind)


def _first_of(
    text: str, spans: list[tuple[int, int]], given: Mapping[int, Number], offset: int, kind: str | None
) -> Defined:
    """Take the first sentence that defines the sequence. Another one must agree with it, or be a mere remark."""
    outcomes: list[Defined | DFAsyError] = []
    for span in spans:
        try:
            outcomes.append(_read_text(text, span, given, offset, kind))
        except DFAsyError as refusal:
            outcomes.append(refusal)
    read = [outcome for outcome in outcomes if isinstance(outcome, Defined)]
    if not read:
        raise next(outcome for outcome in outcomes if isinstance(outcome, DFAsyError))
    chosen = min(read, key=lambda defined: defined.derivation.guessed)
    warnings = list(chosen.warnings)
    understood = [span for span, outcome in zip(spans, outcomes) if isinstance(outcome, Defined)]
    for (start, stop), outcome in zip(spans, outcomes):
        sentence = text[start:stop]
        if isinstance(outcome, Defined) and not agree(chosen, outcome):
            raise Location(text, start if outcome is not chosen else 0).refusal(
                "this defines another sequence than the rest"
            )
        if isinstance(outcome, DFAsyError):
            case = _case(sentence, given, is_series=any(has_heading(text[slice(*span)]) for span in understood))
            if word := case or vocabulary.qualifier(
                re.sub(r"^\W*(?:Also,?|Cf\b[^=]*$)", lambda words: " " * len(words[0]), sentence)
            ):
                message = f"{word[0].strip()!r} may change the meaning, and this sentence is not understood"
                error = UnsupportedError if kind or looks_like_definition(text) else NoDefinition
                raise Location(text, start + word.start()).refusal(message, error)
            warnings.append(left_out(sentence.strip()))
    return replace(chosen, warnings=tuple(warnings))


def _case(sentence: str, given: Mapping[int, Number], is_series: bool) -> re.Match[str] | None:
    """Find a range by which a sentence may take over from the others. Given terms in it show that it does not."""
    for match in re.finditer(r"(?i)\b[a-z] ?(?:[>≥]=?|\\geq?) ?(\d{1,9})", sentence):
        is_limit = re.search(r"[{(] ?$", sentence[: match.start()]) and "um" in sentence[: match.start()][-6:]
        is_confirmed = sum(n > int(match[1]) for n in given) >= CONFIRMATIONS
        if not (is_limit or is_confirmed or (is_series and int(match[1]) < 10)):
            return match
    return re.search(r"(?i)\b(?:if|when|for) \w ?[<=≤]|\belse\b|\bthereafter\b", sentence)


def _read_text(
    text: str, span: tuple[int, int] | None, given: Mapping[int, Number], offset: int, kind: str | None
) -> Defined:
    try:
        heading, passage = parse_definition(text, function_names.KNOWN, function_names.INDEXED, span)
    except DFAsyError as refusal:
        if kind is None and not looks_like_definition(text):
            raise NoDefinition(str(refusal)) from None
        raise
    if (
        kind is not None
        and heading.is_program
        and heading.kind is None
        and (heading.listed or heading.start is not None)
    ):
        raise InputError("this program lists terms, not a generating function; give it to PRecursiveSequence")
    if kind is not None and heading.kind not in (None, kind) and (kind, heading.kind) != ("ordinary", "exponential"):
        raise InputError(
            f"the text states a generating function of the kind {heading.kind!r}, but {kind!r} is asked for"
        )
    heading.kind = heading.kind or kind
    return read_passage(heading, passage, given, offset)


def read_passage(heading: Heading, passage: Passage, given: Mapping[int, Number], offset: int) -> Defined:
    """Read clauses, from text or from symbolic expressions."""
    if heading.start is not None and not given and offset == 0:
        offset = heading.start
    outer = outer_clause(passage.clauses, heading.sequence) if heading.functions else None
    clauses, abbreviations = split_abbreviations([clause for clause in passage.clauses if clause is not outer], heading)
    for clause in clauses:
        if clause.defines:
            _refuse_range(clause)
    main = next((clause for clause in clauses if not clause.defines and _may_define(clause.tree, abbreviations)), None)
    if main is None and heading.kind is not None and len(clauses) == 1 and clauses[0].tree.kind != "relation":
        main = clauses[0]  # such as 1, or x
    if main is None:
        raise NoDefinition("the text holds no formula in a variable")
    is_series = _is_series(main.tree, abbreviations) if heading.kind is None else not _is_extraction(main.tree)
    kind: type[Reader] = SeriesReader if is_series else SequenceReader
    if outer is not None:
        kind, clauses = AuxiliaryReader, [outer, *clauses]
    reader = kind(heading, clauses, main, abbreviations, given, offset)
    if isinstance(reader, SeriesReader):
        reader = reader.with_left_side()
        main = reader.main
    has_terms = len(given) + len(heading.terms) >= CONFIRMATIONS
    sides = main.tree.children if main.tree.kind == "relation" and len(main.tree.value) > 1 else ()
    defined = resolve(reader.read, agree, has_terms) if not sides else reader.read_chain(has_terms)
    if passage.unknown not in (None, defined.name, *heading.functions):
        raise InputError(f"the command asks for {passage.unknown}, but its equation defines {defined.name}")
    return replace(defined, warnings=passage.warnings + defined.warnings)


def _refuse_range(clause: Clause) -> None:
    """Refuse ``where c(k) = 1 for k > 5``: the range would be taken for that of the main formula."""
    connectives.refuse(clause.after, "otherwise", "thereafter", why="is not supported after an abbreviation")
    word = connectives.find(clause.after, "if", "for all")
    is_function = clause.tree.children[0].kind == "call"
    if word and is_function and not connectives.distance(clause.after) and word.text not in ("where", "with"):
        raise word.location.refusal("an abbreviation must hold for all its arguments", UnsupportedError)


def _may_define(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> bool:
    """Tell a definition from an initial value or a range."""
    is_equation = tree.kind != "relation" or set(tree.value) == {"="}
    is_range = tree.kind == "relation" and tree.children[0].kind == "name" and not tree.children[1].find("name")
    is_range = is_range or is_congruence(tree)
    return is_equation and not is_range and tree.kind != "name" and bool(free_names(tree, abbreviations))


def _is_extraction(tree: Node) -> bool:
    """Tell ``a(n) = n!*[x^n] F``, which says for itself how ``F`` gives the terms."""
    has_term = tree.kind == "relation" and [child.value for child in tree.children[0].children] == ["n"]
    return has_term and tree.children[0].kind == "call" and any(n.value == "coefficient" for n in tree.find("big"))


def _is_series(tree: Node, abbreviations: Mapping[str, Abbreviation]) -> bool:
    """Tell whether an equation without a heading is one for a function such as ``A(x)``."""
    variables = [name for name in free_names(tree, abbreviations) if name in SERIES_VARIABLES]
    calls = [
        node for node in tree.find("call") if node.value not in function_names.KNOWN and node.value not in abbreviations
    ]
    shifts = [node for node in calls if node.children[0].kind == "sum" and len(node.children[0].find("name")) == 1]
    is_named = bool(calls) or any("'" in node.value for node in tree.find("name"))
    return tree.kind == "relation" and len(variables) == 1 and is_named and not shifts
