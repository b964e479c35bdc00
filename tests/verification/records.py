"""Honest records, and ways to read them back."""

import json
from fractions import Fraction
from functools import cache
from pathlib import Path

from sage_dfasy import Expansion, Proof
from sage_dfasy import PRecursiveSequence as P

HERE = Path(__file__).parent.parent
CATALAN = P("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
GUESSED = P.guess(CATALAN[:30])
WALKS = P("(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2])
INVOLUTIONS = P("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1])
HIDING = "2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+1)*(n+4)*a(n)"
CASES = {
    "catalan": (CATALAN, {}),
    "guessed": (GUESSED, {"order": 1}),
    "raw": (WALKS, {"sharpen": False, "method": "singularity"}),
    "coarse": (WALKS, {"order": 0, "prec": 2, "n0": 0}),
    "late": (CATALAN, {"n0": 10**18, "prec": 200}),
    "involutions": (INVOLUTIONS, {"order": 1}),
    "fibonacci": (P("a(n+2) = a(n+1) + a(n)", [0, 1], offset=-3), {"n0": -3}),
    "factorial": (P("a(n+1) = (n+1)*a(n)", [1]), {}),
    "derangements": (P("a(n) = n*a(n-1) + (-1)^n", [1]), {}),
    "pole": (P.from_algebraic("((1 - 5*z)*y - 1)^2 = (1 - 5*z)^2*(1 - 4*z)", [2]), {"order": 1}),
    "surd": (P("(n+1)*a(n+1) = sqrt(2)*(2*n+1)*a(n)", [1]), {}),
    "complex": (P("(n+1)*a(n+1) = (1+I)*(n+I)*a(n)", ["1/3"]), {"order": 2}),
    "inhomogeneous": (P.from_ode("f'(z) - f(z) = 1/(1-z), f(0) = 0"), {"order": 2}),
    "algebraic": (P.from_algebraic("y = 1 + z*y^3", [1]), {"order": 2}),
    "asserted": (P(HIDING, [1, "1/4"]), {"order": 2, "known_analytic": [1, 0, "sqrt(3)", "1 + I"]}),
}


def stored(result):
    return json.loads(json.dumps(result.to_dict()))


def older(record):
    return {key: value for key, value in record.items() if key not in ("sequence", "options")}


@cache
def record_of(name):
    sequence, options = CASES[name]
    return stored(sequence.asymptotics(**options))


def confirms(record, *arguments, **options):
    return (Proof if "claim" in record else Expansion).from_dict(record).verify(*arguments, **options)


def number(value):
    value = Fraction(value)
    return {"re": str(float(value)), "im": "0", "rad": "0", "minpoly": [-value.numerator, value.denominator]}


PROOFS = {
    "proved": (CATALAN, "strictly log-convex", {}),
    "disproved": (CATALAN, "a(n+1) < 3*a(n)", {"start": 2}),
    "far": (CATALAN, "a(n+1) < (4 - 1/10^20)*a(n)", {}),
    "fractions": (CATALAN, "a(k) > c*(k/3), where c = 1/2", {}),
    "guessed": (GUESSED, "increasing", {}),
    "named": (P("u(k+1) = sqrt(2)*u(k)", [1]), "u(n) >= 1 and a(n) > 0", {}),
    "others": (WALKS, "a(n) >= b(n)", {"others": {"b": GUESSED, "c": WALKS}}),
    "twice": (CATALAN, "a(n) >= b(n)", {"others": {"b": CATALAN}}),
    "undecided": (P("(n+2)*a(n+2) = (2*n+3)*a(n+1) - 5*(n+1)*a(n)", [1, 1]), "a(n)^2 > 0", {"limit": 100}),
}


@cache
def proof_of(name):
    sequence, claim, options = PROOFS[name]
    return stored(sequence.prove(claim, **options))
