"""
Pickles that outlast the layout of the package.

A new pickle names only ``sage_dfasy.unpickle``, and a kind from the table below. Release 0.1 named internal modules,
which the same table keeps importable.
"""

from __future__ import annotations

import dataclasses
import sys
from functools import reduce
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .errors import UnsupportedError

# For each kind: where it is today, then its paths in release 0.1. Kinds and the order of their fields are a format.
ALIASES: dict[str, tuple[str, ...]] = {
    "Rational": ("arithmetic.algebraic:Algebraic.of",),
    "Algebraic": ("arithmetic.algebraic:_restore", "arithmetic.algebraic:_restore"),
    "Field": ("arithmetic.fields:Field", "arithmetic.fields:Field"),
    "Recurrence": ("operators.linear:Recurrence", "operators.linear:Recurrence"),
    "DifferentialOperator": ("operators.linear:DifferentialOperator", "operators.linear:DifferentialOperator"),
    "ExactSequence": ("operators.terms:ExactSequence", "operators.terms:ExactSequence"),
    "AlgebraicEquation": (
        "operators.algebraic_series:AlgebraicEquation",
        "operators.algebraic_series:AlgebraicEquation",
    ),
    "Reading": ("reading.sources:Reading", "reading.sources:Reading"),
    "Growth": ("series.growth:Growth", "expansion.growth:Growth"),
    "Remainder": ("series.estimates:Remainder",),
    "BallTerm": ("series.expansions:BallTerm",),
    "BoundedExpansion": ("series.expansions:BoundedExpansion",),
    "Analysis": ("analysis.driver:Analysis", "analysis.driver:Analysis"),
    "Request": ("analysis.refinement:Request", "analysis.settling:Request"),
    "Provenance": ("analysis.provenance:Provenance",),
    "Computation": ("constants.coefficients:Computation",),
    "StirlingComputation": ("constants.coefficients:StirlingComputation",),
    "Monomial": ("closure.transcendental:Monomial",),
    "Multiple": ("analysis.multiples:Multiple",),
    "MultipleComputation": ("constants.coefficients:MultipleComputation",),
    "ExactNumber": ("exact.numbers:ExactNumber",),
    "Constant": ("constants.closed_forms:Constant",),
    "Product": ("constants.products:Product", "constants.products:Product"),
    **{
        atom: (f"constants.atoms:{atom}", f"constants.atoms:{atom}")
        for atom in ("Whole", "Surd", "Root", "Pi", "Exponential", "Gamma")
    },
    "Compound": ("constants.atoms:Compound",),
    "ProvedConstants": ("constants.proved:ProvedConstants",),
    "GeneratingFunction": ("closure.derivations:GeneratingFunction",),
    "Theorem": ("results.theorem:Theorem",),
    "Judgement": ("checking.judgements:Judgement",),
    "Verdict": ("results.verdict:Verdict",),
    "Report": ("results.report:Report",),
    "Disk": ("arithmetic.decimals:Disk", "output.decimals:Disk"),
    "WrittenProof": ("output.argument:WrittenProof",),
    "ClosedForm": ("results.closed_form:ClosedForm", "constants.closed_form:ClosedForm", "constants:ClosedForm"),
    "Term": ("results.terms:Term", "expansion.terms:Term"),
    "ErrorTerm": ("results.terms:ErrorTerm", "expansion.terms:ErrorTerm"),
    "Expansion": ("results.expansion:Expansion", "expansion.result:Expansion"),
    "Proof": ("results.proof:Proof", "proofs.result:Proof", "proofs:Proof"),
    "PRecursiveSequence": ("sequence.p_recursive:PRecursiveSequence", "sequence:PRecursiveSequence"),
    "Attributes": (
        "pickles:_Attributes",
        "expansion.terms:ExactOrigin",
        "analysis.origins:ComputedOrigin",
        "expansion.stirling:_Origin",
    ),
}

_KINDS = {f"{__package__}.{paths[0]}": kind for kind, paths in ALIASES.items()}
_FORMER = {f"{__package__}.{old}": paths[0] for paths in ALIASES.values() for old in paths[1:] if old != paths[0]}


def _find(path: str) -> Any:
    module, _, name = path.partition(":")
    return reduce(getattr, name.split("."), import_module(f"{__package__}.{module}"))


def unpickle(kind: Any, *state: Any) -> Any:
    r"""
    Rebuild an object of this package. Pickles call this function; there is no need to call it yourself.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: E = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1]).asymptotics()
        sage: loads(dumps(E)) == E
        True
    """
    if isinstance(kind, str) and kind not in ALIASES:
        raise UnsupportedError(f"this pickle holds a {kind!r}, which only a later release of the package can read")
    builder = _find(ALIASES[kind][0]) if isinstance(kind, str) else kind
    return getattr(builder, "_restored", builder)(*state)


unpickle.__module__ = str(__package__)


class Stored:
    """
    Pickles by its kind in the table. One that is no dataclass gives its arguments in ``_state``.

    EXAMPLES::

        sage: from sage_dfasy.operators.linear import Recurrence
        sage: Recurrence([-2, 1]).__reduce__()[1][0]
        'Recurrence'
    """

    def _state(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in dataclasses.fields(self))  # type: ignore[arg-type]

    def __reduce__(self) -> tuple[Any, ...]:
        own = type(self)  # a user's subclass has no kind, and is named by its path
        return unpickle, (_KINDS.get(f"{own.__module__}:{own.__name__}", own), *self._state())


class _Attributes:
    """Takes the attributes of a class that no longer exists, for the ``__setstate__`` of its owner."""


def former_name(module: str, name: str) -> Any:
    """
    Return what release 0.1 had under this name.

    EXAMPLES::

        sage: from sage_dfasy.pickles import former_name
        sage: former_name("sage_dfasy.proofs", "Proof")
        <class 'sage_dfasy...Proof'>
    """
    if f"{module}:{name}" not in _FORMER:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return _find(_FORMER[f"{module}:{name}"])


class _FormerModules:
    """Stands in for the modules that are gone. It is asked last, so it hides none that exists."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        is_former = any(path.startswith((f"{name}:", f"{name}.")) for path in _FORMER)
        return ModuleSpec(name, self, is_package=True) if is_former else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = lambda name: former_name(module.__name__, name)


sys.meta_path.append(_FormerModules())
