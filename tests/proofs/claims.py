"""Claims as expressions, with their exact values."""

from sage_dfasy.proofs.expressions import Translator
from sage_dfasy.proofs.sources import Source
from sage_dfasy.reading.claims import read_claim
from tests.proofs.test_driver import SECOND_ORDER, sequence


def translated(name, text):
    given = sequence(name)
    claim = read_claim(text, ["a"])
    combination = claim.inequalities[0].numerator
    expression = Translator({"a": Source(given._analysis)}, claim.field, 5)(combination)
    return expression, lambda n: claim.value(combination, n, {"a": given._exact})


CLAIMS = [
    ("apery", SECOND_ORDER),
    ("motzkin", "log-convex"),
    ("involutions", "a(n-3)*a(n+3) > a(n)^2"),
    ("derangements", "a(n-2)*a(n+1) > n!*a(n)/(n - 1/2)"),
    ("harmonic", "log-concave"),
    ("legendre", "a(n)^2 > a(n-1)*a(n+1) + a(n)/n"),
    ("fibonacci", "a(n-3)*a(n+2) > a(n)^2*(-1)^n/(n + 1)"),
    ("walks", "a(n-1)*a(n+1) > a(n)^2"),
    ("catalan", "a(n-1) > binomial(2*n, n)/n^2"),
]
