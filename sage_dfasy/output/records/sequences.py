"""The keys ``sequence`` and ``options`` of a record. They hold numbers, never code."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from ... import limits
from ...analysis.provenance import Provenance
from ...arithmetic.algebraic import Algebraic
from ...arithmetic.balls import Number, Polynomial, Rational, polynomials
from ...arithmetic.embeddings import simplest
from ...arithmetic.fields import RATIONALS, Field, as_rational, integer_roots
from ...closure.transcendental import ONE, Monomial
from ...errors import InputError
from ...operators.algebraic_series import AlgebraicEquation
from ...operators.guessing import first_valid_index
from ...operators.linear import DifferentialOperator, Recurrence
from ...operators.terms import ExactSequence
from .checks import MAX_ASSUMPTIONS, Record, bounded, entries, fields, wrong
from .numbers import Reader, algebraic_record

MAX_ORDER = 2000
MAX_DEGREE = 2000
MAX_TERMS = 110_000
MAX_NUMBERS = 300_000  # rationals in all the sequences of a record
MAX_OPERATOR_SIZE = 50_000_000  # the number of its integers times the digits of the longest
MAX_FACTOR_SIZE = 10**9  # of each number in a constant factor
MAX_GAMMAS = 100

_DIGITS = 20
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")
_METHODS = ("auto", "singularity", "recurrence", "monomial")
_INTEGER_OPTIONS = {
    "order": (0, limits.EXPANSION_ORDER.most),
    "n0": (-limits.START.most, limits.START.most),
    "limit": (0, limits.CHECKED.most),
}


def write(provenance: Provenance | None) -> Record:
    """
    Return the two keys. A sequence past the limits is left out, so that the record can still be read.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.records.sequences import write
        sage: write(catalog.catalan().asymptotics()._provenance)["sequence"]["recurrence"]
        [['-2', '-4'], ['2', '1']]
    """
    if provenance is None:
        return {}
    record = {"sequence": _written(provenance)}
    if provenance.options:
        record["options"] = dict(provenance.options)
    try:
        read(record)
    except InputError:
        return {}
    return record


def _written(provenance: Provenance) -> Record:
    sequence, is_rational = provenance.sequence, provenance.sequence.field.ring is QQ

    def numbers(values: Iterable[Number]) -> list[Any]:
        return [str(value) if is_rational else [str(c) for c in value.list()] for value in values]

    record: Record = {} if is_rational else {"field": algebraic_record(sequence.field.generator, _DIGITS)}
    record |= {"offset": sequence.offset, "terms": numbers(sequence.initial)}
    for key, given in (("recurrence", sequence.recurrence), ("ode", sequence.ode), ("equation", provenance.equation)):
        if given is not None:
            record[key] = [numbers(p.list()) for p in given.coefficients]
    if provenance.factor is not None:
        factor = provenance.factor
        record["factor"] = {
            "exp": algebraic_record(Algebraic.of(factor.exponent), _DIGITS),
            "pi": str(factor.pi),
            "gamma": [[str(argument), str(power)] for argument, power in factor.gammas],
        }
    if provenance.assumptions:
        record["assumptions"] = list(provenance.assumptions)
    if provenance.analytic:
        record["known_analytic"] = [algebraic_record(point, _DIGITS) for point in provenance.analytic]
    if provenance.names != ("a",):
        record["names"] = list(provenance.names)
    if provenance.others:
        record["others"] = {name: _written(other) for name, other in provenance.others.items()}
    return record


def read(record: Mapping[str, Any]) -> Provenance | None:
    """
    Check the form of the two keys of a record, and return their content.

    EXAMPLES::

        sage: from sage_dfasy.output.records.sequences import read
        sage: read({"sequence": {"offset": 0, "terms": ["1"], "recurrence": [["-2"], ["1"]]}}).sequence.term(10)
        1024
    """
    given = record.get("sequence")
    if given is None:
        return None
    reader = _SequenceReader()
    own = reader.sequence(given, "sequence")
    points = entries(given.get("known_analytic", []), "sequence.known_analytic", limits.POINTS.most)
    names = entries(given.get("names", ["a"]), "sequence.names", limits.NAMES.most)
    others = given.get("others", {})
    fields(others, "sequence.others")
    limits.NAMES.check(len(others))
    for name in (*names, *others):
        if not (isinstance(name, str) and name.isprintable() and 0 < len(name) <= limits.NAME.most):
            raise wrong("the name of a sequence", f"text of 1 to {limits.NAME.most} characters", name)
    if not names or any(name in others for name in names):
        raise InputError("sequence.names must hold a name, and none that sequence.others has")
    return replace(
        own,
        analytic=tuple(reader.algebraic(point, f"sequence.known_analytic[{k}]") for k, point in enumerate(points)),
        names=tuple(names),
        others={name: reader.sequence(other, f"sequence.others.{name}") for name, other in others.items()},
        options=_options(record.get("options", {})),
    )


def _options(given: Any) -> Record:
    fields(given, "options")
    options: Record = {
        key: bounded(given[key], f"options.{key}", *ends) for key, ends in _INTEGER_OPTIONS.items() if key in given
    }
    if not isinstance(given.get("sharpen", True), bool):
        raise wrong("options.sharpen", "true or false", given["sharpen"])
    if not isinstance(method := given.get("method", "auto"), str) or method not in _METHODS:
        raise wrong("options.method", f"one of {', '.join(_METHODS)}", method)
    return options | {key: given[key] for key in ("sharpen", "method") if key in given}


class _SequenceReader(Reader):
    def __init__(self) -> None:
        super().__init__()
        self._count = self._longest = 0

    def sequence(self, record: Any, path: str) -> Provenance:
        offset, terms, rows = fields(record, path, "offset", "terms", "recurrence")
        offset = bounded(offset, f"{path}.offset", -limits.OFFSET.most, limits.OFFSET.most)
        field = RATIONALS if record.get("field") is None else self._field(record["field"], f"{path}.field")
        initial = self._numbers_in(terms, f"{path}.terms", MAX_TERMS, field)
        recurrence = Recurrence(self._operator(rows, f"{path}.recurrence", field), field)
        takeover = offset + len(initial) - recurrence.order
        if takeover < offset or any(root >= takeover for root in integer_roots(recurrence.leading)):
            raise InputError(f"{path}.terms are too few for the recurrence to determine the others")
        ode = equation = None
        if record.get("ode") is not None:
            ode = DifferentialOperator(self._operator(record["ode"], f"{path}.ode", field), field)
        if record.get("equation") is not None:
            entries(record["equation"], f"{path}.equation", limits.ALGEBRAIC_DEGREE.most + 1)
            equation = AlgebraicEquation(self._operator(record["equation"], f"{path}.equation", field), field)
        assumptions = entries(record.get("assumptions", []), f"{path}.assumptions", MAX_ASSUMPTIONS)
        return Provenance(
            ExactSequence(recurrence, offset, initial, first_valid_index(recurrence, initial, offset), ode),
            tuple(self.text(text, f"each entry of {path}.assumptions") for text in assumptions),
            equation,
            factor=None if record.get("factor") is None else self._factor(record["factor"], f"{path}.factor"),
        )

    def _factor(self, record: Any, path: str) -> Monomial | None:
        def small(value: Any, key: str) -> Rational:
            number = QQ(self._rational(value, f"{path}.{key}", whole=False))
            if number.height() > MAX_FACTOR_SIZE:
                raise InputError(f"a number in {path}.{key} is past the limit of {MAX_FACTOR_SIZE}")
            return number

        given, pi, gammas = fields(record, path, "exp", "pi", "gamma")
        entries(fields(given, f"{path}.exp", "minpoly")[0], f"{path}.exp.minpoly", limits.FIELD_DEGREE.most + 1)
        exponent = self.algebraic(given, f"{path}.exp")
        if not abs(exponent.ball(53)) < MAX_FACTOR_SIZE:
            raise InputError(f"{path}.exp is past the limit of {MAX_FACTOR_SIZE}")
        factor = Monomial(simplest(exponent.to_sage()), small(pi, "pi"))
        for pair in entries(gammas, f"{path}.gamma", MAX_GAMMAS):
            numbers = [small(value, "gamma") for value in entries(pair, f"each entry of {path}.gamma", 2)]
            if len(numbers) < 2 or not 0 < numbers[0] < 1 or 2 * numbers[0] == 1:
                raise InputError(f"each entry of {path}.gamma must be an argument in (0, 1), not 1/2, and an exponent")
            factor *= Monomial(gammas=((numbers[0], numbers[1]),))
        return None if factor == ONE else factor

    def _field(self, record: Any, path: str) -> Field:
        entries(fields(record, path, "minpoly")[0], f"{path}.minpoly", limits.FIELD_DEGREE.most + 1)
        generator: Algebraic = self.algebraic(record, path)
        if generator.rational is not None:
            raise InputError(f"{path} must be irrational; leave it out for the rationals")
        return Field(NumberField(polynomials(QQ)(generator.minpoly.list()).monic(), "w", check=False), generator)

    def _rational(self, value: Any, path: str, whole: bool) -> Number:
        match = _RATIONAL.fullmatch(self.text(value, path))
        if match is None or (whole and match[2]):
            raise wrong(path, "an integer, as a string" if whole else 'a string such as "-3" or "1/2"', value)
        self._longest = max(self._longest, len(value))
        return ZZ(match[1], 10) / ZZ(match[2] or "1", 10)

    def _check_count(self, more: int, path: str) -> None:
        if self._count + more > MAX_NUMBERS:
            raise InputError(f"{path} takes the sequence past the limit of {MAX_NUMBERS} numbers")

    def _numbers_in(self, values: Any, path: str, limit: int, field: Field, whole: bool = False) -> list[Number]:
        values = entries(values, path, limit)
        self._count += len(values) * int(field.ring.degree())
        self._check_count(0, path)
        path = f"each entry of {path}"
        if field.ring is QQ:
            return [self._rational(value, path, whole) for value in values]
        degree = int(field.ring.degree())
        if any(len(entries(value, path, degree)) < degree for value in values):
            raise InputError(f"{path} must have {degree} coordinates")
        return [field.ring([self._rational(c, path, whole) for c in value]) for value in values]

    def _operator(self, rows: Any, path: str, field: Field) -> list[Polynomial]:
        """Read polynomials that are scaled as operators keep them: scaling others could take long."""
        before, self._longest = self._count, 0
        rows = entries(rows, path, MAX_ORDER + 1)
        self._check_count(sum(len(entries(row, f"each row of {path}", MAX_DEGREE + 1)) for row in rows), path)
        result = [
            polynomials(field.ring)(self._numbers_in(row, f"{path}[{k}]", MAX_DEGREE + 1, field, whole=True))
            for k, row in enumerate(rows)
        ]
        if (self._count - before) * self._longest > MAX_OPERATOR_SIZE:
            raise InputError(f"the integers of {path} times their digits are past the limit of {MAX_OPERATOR_SIZE}")
        if not result or not as_rational(result[-1].leading_coefficient()):
            raise InputError(f"the last polynomial of {path} must have a rational, nonzero leading coefficient")
        return result
