"""Decide an asymptotic formula or a limit, and say which part of it is wrong (Lemma 17.1)."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from .. import limits
from ..closure import formulas
from ..closure.linear_equations import has_terms, with_terms
from ..errors import DFAsyError, TimeLimitError, UnsupportedError
from ..exact.numbers import ONE, ExactNumber
from ..output import findings
from ..progress import report
from ..proofs.propositions.operands import Binder, Operand
from ..proofs.propositions.points import RealEvaluator
from ..proofs.propositions.recurrences import Closure
from ..reading.asymptotic_formulas import AsymptoticFormula, AsymptoticLine
from ..series.functions import NeedsModulus, NeedsStirling, OnCut
from ..series.monomials import Monomial, TooEarly
from ..series.signs import Envelope
from ..series.transseries import Oscillating, TooShallow, Transseries, TransseriesRing, Unsettled
from ..syntax.trees import Node
from .definitions import SHIFTS
from .judgements import Judgement, of_all, of_any
from .parameters import Outcome, Parameters
from .quotients import Quotients, Target, Unknowable, without_orders

_DEPTHS = (3, 6, 12, 20)
_START = 2**12  # only limits matter, so the bounds may start late
_PROVED = Judgement("proved", "the expansion of the sequence has exactly these terms")


class _OnClass(NamedTuple):
    """
    ``side`` is 1 if the left side is the larger in the end, and -1 if it is the smaller. ``order`` is that of the
    error.
    """

    judgement: Judgement
    side: int | None = None
    order: int = 0
    limit: ExactNumber | None = None


def check_asymptotic_line(read: AsymptoticLine, operand: Operand, correct: Callable[[int], str | None]) -> Judgement:
    """
    Judge a line. ``correct`` gives the right line, with correction terms to an order.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.checking.asymptotics import Operand, check_asymptotic_line
        sage: from sage_dfasy.reading.asymptotic_formulas import read_asymptotic_line
        sage: read = read_asymptotic_line("a(n+1)/a(n) -> 4", ["a"])
        sage: check_asymptotic_line(read, Operand(catalog.catalan()._constants), None).status
        'proved'
    """
    results = [[_Checker(formula, operand).run() for formula in reading] for reading in read.readings]
    judgement = of_any([of_all([one.judgement for one in own]) for own in results])
    if judgement.status == "refuted" and not read.is_complete:
        return Judgement("undecided", f"the line has a reading that is not understood; in another, {judgement.reason}")
    if judgement.status != "refuted":
        unread = read.unread and Judgement(
            "undecided", f"{judgement.reason}, but {limits.brief(read.unread[0])} is not understood"
        )
        return unread or judgement
    formula, found = next(pair for pair in zip(read.readings[0], results[0]) if pair[1].judgement.status == "refuted")
    if formula.kind == "~" and formulas.free_variables(formula.right) or formula.kind == "=":
        shift = next((k for k in SHIFTS if _holds_shifted(formula, operand, k)), None)
        reason = found.judgement.reason
        if shift is not None:
            reason = (
                f"the index is shifted: the formula is that of a(n{shift:+d}), as for another offset"
                + f"; for a(n), {reason}"
            )
        return Judgement("refuted", reason, correct(found.order))
    correction = None if found.limit is None or formula.modulus > 1 else findings.limit_line(formula, found.limit)
    return replace(found.judgement, correction=correction or correct(0))


def _holds_shifted(formula: AsymptoticFormula, operand: Operand, shift: int) -> bool:
    if formula.left.kind != "term":
        return False
    left = with_terms(
        formula.left, lambda term: replace(term, children=(formulas.total(term.children[0], formulas.number(shift)),))
    )
    return _Checker(formula._replace(left=left), operand).run().judgement.status in ("proved", "agrees")


class _Checker:
    def __init__(self, formula: AsymptoticFormula, operand: Operand) -> None:
        self.formula, self.parameters = formula, Parameters()
        names = {term.value for side in (formula.left, formula.right) for term in side.find("term")}
        self.binder = Binder(dict.fromkeys(names, operand), operand.sequence.offset)
        self.closure = Closure(self.binder, max(operand.sequence.offset, 0))

    def run(self) -> _OnClass:
        try:
            claims = [self._equation(name, tree) for name, tree in self.formula.equations if not tree.find("free")]
            main = self._on_all_classes()
        except TimeLimitError:
            raise
        except (DFAsyError, ZeroDivisionError) as obstacle:
            return _OnClass(Judgement("undecided", _obstacle(obstacle)))
        return main._replace(judgement=of_all([main.judgement, *claims]))

    def _equation(self, name: str, tree: Node) -> Judgement:
        """Judge another form of a constant. Its decimals are its own."""
        own = Parameters()
        outcome = own.vanish(RealEvaluator({}, {})(own.bind(tree)))
        if outcome.status == "proved" or (outcome.status == "agrees" and outcome.digits):
            return replace(_PROVED, status=outcome.status, digits=outcome.digits) if outcome.digits else _PROVED
        if outcome.status == "refuted" and outcome.decimal and outcome.decimal.text and outcome.needed is not None:
            return Judgement("refuted", findings.wrong_digit(outcome.decimal.text, outcome.needed))
        if outcome.status == "refuted":
            return Judgement("refuted", f"what the line says of {name} is not consistent")
        return Judgement("undecided", f"what the line says of {name} could not be confirmed")

    def _on_all_classes(self) -> _OnClass:
        formula, modulus = self.formula, self.formula.modulus
        if any(part.find("free") and _has_exponential(part) for part in formula.right.find("sum")):
            raise UnsupportedError("a constant without a value stands in a sum of exponentials")
        while True:
            try:
                residues = [r for r in range(modulus) if r % formula.modulus in formula.residues]
                self.parameters.values, self.parameters.is_forced = {}, True
                return self._joined([self._on_class(modulus, residue) for residue in residues])
            except NeedsModulus as finer:
                limits.CLASSES.check(modulus := finer.modulus)

    def _joined(self, classes: list[_OnClass]) -> _OnClass:
        worst = next(one for one in classes if one.judgement is of_all([x.judgement for x in classes]))
        if self.formula.kind in ("sup", "inf"):
            beyond = 1 if self.formula.kind == "sup" else -1
            others = [one for one in classes if one.side != -beyond]
            return next(
                (x for x in others if x.judgement is of_all([y.judgement for y in others])), worst._replace(limit=None)
            )
        nonzero = [one for one in classes if one.judgement.reason != findings.VANISHES]
        if nonzero and len(nonzero) < len(classes) and all(one.judgement.status != "refuted" for one in nonzero):
            return _OnClass(
                Judgement(
                    "undecided", "the formula can only be meant for the terms that are not zero, and does not say so"
                )
            )
        is_uneven = len({one.judgement.reason for one in classes}) > 1
        if worst.judgement.status == "refuted" and is_uneven:
            return worst._replace(
                judgement=replace(worst.judgement, reason=f"on a residue class of n, {worst.judgement.reason}"),
                limit=None,
            )
        if worst.order and len(classes) > 1 and self.formula.modulus == 1 and _alternates(self.formula.right):
            return _OnClass(
                Judgement(
                    "undecided", f"the formula leaves out a term as large as one that it has: {worst.judgement.reason}"
                )
            )
        return worst

    def _on_class(self, modulus: int, residue: int) -> _OnClass:
        start, stirling, level = _START, False, 0
        while True:
            report("expanding the formula")
            try:
                ring = TransseriesRing(start, _DEPTHS[level], modulus, residue, stirling)
                return self._compare(Quotients(ring, self.binder, rescue=self.closure.rescue if level else None))
            except NeedsStirling:
                stirling = True
            except TooEarly as obstacle:
                limits.START.check(start := max(start * 2**10, obstacle.start))
            except TooShallow:
                level += 1
                if level == len(_DEPTHS):
                    raise

    def _bound(self, node: Node) -> Node:
        return self.binder(Node("relation", ("=",), (self.parameters.bind(node), formulas.number(0)))).children[0]

    def _compare(self, evaluator: Quotients) -> _OnClass:
        formula, ring = self.formula, evaluator.ring
        left = self._bound(formula.left)
        if formula.kind == "sup":
            evaluator.takes_peaks = _increases_with_modulus(left)
        if formula.right.find("infinity") or (formula.right.kind, formula.right.value) == ("number", 0):
            return self._extreme(evaluator(left))
        right = self._bound(without_orders(formula.right))
        try:
            (own, above), (other, below) = evaluator.signed(left), evaluator.signed(right)
        except (Oscillating, OnCut):
            if formula.kind not in ("~", "="):
                raise
            return self._by_difference(evaluator, left, right)
        if not other or formula.right.find("order") and not own:
            return self._by_difference(evaluator, left, right)
        if not own:
            return _OnClass(Judgement("refuted", findings.VANISHES), -other)
        is_free = bool(formula.right.find("free"))
        target = self._target(evaluator, right)
        try:
            found = self._vanishing(above - below, target, ring.one)
        except TooShallow:  # the logarithm of log(n) + c, or of a sum of two scales, has no last term
            found = self._vanishing(above - below, Target(ring.one, ring.one), ring.one)
            if found.judgement.status not in ("proved", "agrees") or own != other:
                raise
            top, coefficient, _ = evaluator(right).leading()
            scale = Transseries(ring, {ring.times(ring.one, top, -1): 1 / coefficient})
            found = self._vanishing((evaluator(left) - evaluator(right)) * scale, target, ring.one)
        if own != other and not is_free and (found.order or found.judgement.status != "refuted"):
            found = _OnClass(Judgement("refuted", "the sign is wrong"), own)
        elif own != other and is_free and found.judgement.status != "refuted" and ring.modulus != 1:
            raise UnsupportedError("the sign of a constant without a value is not known")
        elif found.side and own < 0:
            found = found._replace(side=-found.side)
        if found.judgement.status == "refuted" and not formulas.free_variables(right):
            with suppress(DFAsyError):
                limit = evaluator(left).limit()
                found = found._replace(limit=None if limit is None or _is_unknowable(limit) else limit)
        return found

    def _target(self, evaluator: Quotients, right: Node) -> Target:
        orders, ring = self.formula.right.find("order"), evaluator.ring
        if not orders:
            return evaluator.target(right)
        marked, size = self._bound(without_orders(self.formula.right, True)), evaluator(right).size
        gap = (
            evaluator(marked) - evaluator(right)
            if size is None
            else evaluator.signed(marked)[1] - evaluator.signed(right)[1]
        )
        if gap.is_all_error():
            raise TooShallow("the O-term is smaller than the terms that were computed")
        claimed = gap.leading()[0].modulus
        if size is not None and ring.compare(claimed, ring.one) > 0 or len({order.value for order in orders}) > 1:
            raise UnsupportedError("an O-term that is larger than the formula, or beside an o-term, is not supported")
        return Target(claimed, claimed, orders[0].value == "o")

    def _extreme(self, left: Transseries) -> _OnClass:
        """Judge a limit that is zero or infinite, or the statement that terms are zero."""
        ring, right, kind = left.ring, self.formula.right, self.formula.kind
        is_small = left.error is not None and ring.compare(left.error[1], ring.one) < 0
        if left.is_all_error() and not (is_small and right.kind == "number" and kind not in ("=", "~")):
            raise TooShallow("the terms cancel")
        envelope = Envelope(left)
        top, sign = envelope.own.top, envelope.own.sign
        size = -1 if top is None else ring.compare(top, ring.one)
        if right.kind == "number" and (top is None or (size < 0 and kind != "=")):
            return _OnClass(_PROVED)
        if sign is None:
            raise Oscillating("the largest terms oscillate")
        if right.kind != "number" and size > 0 and sign == (-1 if right.kind == "minus" else 1):
            return _OnClass(_PROVED)
        side = sign if right.kind == "number" else 1 if right.kind == "minus" else -1
        return _OnClass(
            Judgement("refuted", "the terms are not zero" if kind == "=" else "the limit is another"),
            side,
            0,
            left.limit() if kind != "=" and size <= 0 else None,
        )

    def _by_difference(self, evaluator: Quotients, left: Node, right: Node) -> _OnClass:
        """A formula that oscillates, or is an O-term alone, claims an error that is small beside its size."""
        ring, value = evaluator.ring, evaluator(right)
        orders = self.formula.right.find("order")
        if value.size is None and not orders:
            if evaluator(left).is_all_error():
                raise TooShallow("the terms cancel")
            if evaluator(left).cleaned().terms:
                raise UnsupportedError("on a residue class the formula is zero, and the terms are not")
            return _OnClass(_PROVED)
        if orders:
            claimed = (evaluator(self._bound(without_orders(self.formula.right, True))) - value).size
            if claimed is None:
                raise UnsupportedError("the O-terms cancel")
            target, top = Target(claimed[1], claimed[1], orders[0].value == "o"), ring.one
        else:
            target, top = evaluator.target(right), Envelope(value).own.top or ring.one
        difference = (evaluator(left) - value) * Transseries(ring, {ring.times(ring.one, top, -1): ONE})
        found = self._vanishing(difference, target, None)
        if found.judgement.status == "refuted":
            envelope = Envelope(difference)
            if not (envelope.own.sign or envelope.is_often(1) or envelope.is_often(-1) or envelope.peak() is not None):
                raise Oscillating("the waves of the formula could not be told from those of the sequence")
        return found

    def _vanishing(self, series: Transseries, target: Target, constant: Monomial | None) -> _OnClass:
        """
        Judge the terms down to the target. For a logarithm, ``constant`` is the monomial 1, above which is the growth.
        """
        ring, parts = series.ring, [_PROVED]

        def counts(monomial: Monomial) -> bool:
            return ring.compare(monomial, target.finest) >= 1 - target.is_strict

        monomials = [m for m, _ in series.ordered if counts(m)]
        for monomial in monomials:
            if series.error is not None and ring.compare(monomial, series.error[1]) <= 0:
                break
            if _is_unknowable(series.terms[monomial]):
                raise UnsupportedError("the upper limit of several waves is not known")
            outcome = self.parameters.vanish(series.terms[monomial])
            is_growth = constant is not None and ring.compare(monomial, constant) > 0
            if outcome.status == "refuted":
                return self._refutation(ring, monomial, outcome, target, constant is not None)
            if outcome.status == "undecided" or (outcome.status == "agrees" and is_growth):
                part = findings.part(ring, monomial) if constant else "a coefficient"
                return _OnClass(Judgement("undecided", f"{part} could be neither confirmed nor refuted"))
            if outcome.status == "agrees":
                reason = f"the growth is proved; the constants agree to {outcome.digits} digits, without a proof"
                parts.append(Judgement("agrees", reason, None, outcome.digits))
        if series.error is not None and counts(series.error[1]):
            raise TooShallow("the terms that were computed do not reach as far as the formula")
        return _OnClass(of_all(parts))

    def _refutation(
        self, ring: TransseriesRing, monomial: Monomial, outcome: Outcome, target: Target, is_logarithm: bool
    ) -> _OnClass:
        value = outcome.value.ball(128).real()
        side = 1 if value > 0 else -1 if value < 0 else None
        is_limit = not formulas.free_variables(self.formula.right)
        reason = (
            findings.discrepancy(ring, monomial, outcome.value, is_limit)
            if is_logarithm
            else "the largest terms differ from those of the sequence"
        )
        if outcome.decimal is not None and outcome.decimal.text and outcome.needed is not None:
            part = "the limit" if is_limit else findings.part(ring, monomial) if is_logarithm else "a coefficient"
            reason = f"{part} is wrong: {findings.wrong_digit(outcome.decimal.text, outcome.needed)}"
        is_correction = ring.compare(monomial, ring.one) < 0
        if is_correction and ring.compare(monomial, target.steady) < 0 and monomial.rate is not target.finest.rate:
            return _OnClass(
                Judgement(
                    "undecided",
                    "the formula leaves out terms that are larger than its last",
                )
            )
        order = (
            min(int(math.floor(-monomial.power)) + 1, _DEPTHS[-1])
            if is_correction and not monomial.rate.coefficients
            else 0
        )
        return _OnClass(Judgement("refuted", reason), side, order)


def _is_unknowable(number: ExactNumber) -> bool:
    return any(isinstance(unknown.arguments[0], Unknowable) for unknown in number.unknowns())


def _has_exponential(node: Node) -> bool:
    exponents = [x.children[-1] for x in node.walk() if x.kind == "power" or (x.kind, x.value) == ("call", "exp")]
    return any(formulas.free_variables(x) or x.find("free") for x in exponents)


def _alternates(node: Node) -> bool:
    """Tell whether a summand has a negative base or a wave, so that it may lead a series of its own."""
    parts = [x for part in node.find("sum") for x in part.walk()]
    is_signed = any(
        x.kind == "power" and x.children[0].find("minus") and formulas.free_variables(x.children[1]) for x in parts
    )
    return is_signed or any((x.kind, x.value) in (("call", "cos"), ("call", "sin")) for x in parts)


def _increases_with_modulus(node: Node) -> bool:
    """Tell whether the terms stand in one absolute value, which is only multiplied and raised to powers."""
    inner = [k for k, child in enumerate(node.children) if has_terms(child)]
    if (node.kind, node.value) == ("call", "abs"):
        return not any(x.value == "abs" for x in node.children[0].find("call"))
    is_above = len(inner) == 1 and (
        node.kind == "power" and inner == [0] or node.kind == "product" and node.value[inner[0]] == "*"
    )
    return (
        is_above
        and not any(x.kind == "minus" for x in node.children)
        and _increases_with_modulus(node.children[inner[0]])
    )


def _obstacle(obstacle: Exception) -> str:
    if isinstance(obstacle, Oscillating):
        return "the largest terms oscillate, in a way that the formula does not settle"
    if isinstance(obstacle, Unsettled):
        return "a term of the expansion may be zero, but is not proved so"
    if isinstance(obstacle, (ZeroDivisionError, OnCut)):
        return "the formula seems to be undefined for large n"
    return str(obstacle).splitlines()[0]
