"""Arithmetic on sequences, against the same arithmetic on lists of terms."""

import operator
import pickle
from fractions import Fraction
from itertools import accumulate, islice

import pytest
from sage.arith.misc import binomial, factorial
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfasy import DFAsyError, PRecursiveSequence, catalog

STOP = 70
SEQUENCES = {
    "catalan": catalog.catalan(),
    "motzkin": catalog.motzkin(),
    "derangements": PRecursiveSequence("a(n) = n*a(n-1) + (-1)^n", [0], offset=1),
    "negative offset": PRecursiveSequence("a(n+1) = 2*a(n)", ["1/4"], offset=-2),
    "late change": PRecursiveSequence("(n - 49)*a(n+1) = (n - 49)*3*a(n)", {0: 1, 50: 7}),
    "finite": PRecursiveSequence("(n+1)*a(n+1) = (5 - n)*a(n)", [1]),
    "root of 2": PRecursiveSequence("a(n+1) = sqrt(2)*a(n)", [1]),
    "root of 3": PRecursiveSequence("(n+1)*a(n+1) = (n+2)*a(n)", ["sqrt(3)"]),
    "zero": PRecursiveSequence("a(n+1) = a(n)", [0]),
}
PAIRS = [
    ("catalan", "motzkin"),
    ("motzkin", "motzkin"),
    ("derangements", "negative offset"),
    ("late change", "catalan"),
    ("finite", "negative offset"),
    ("root of 2", "root of 3"),
    ("root of 2", "catalan"),
    ("zero", "motzkin"),
]
catalan, motzkin = SEQUENCES["catalan"], SEQUENCES["motzkin"]


def assert_terms(sequence, offset, formula, stop=STOP):
    assert sequence.offset == offset
    assert sequence[:stop] == [formula(ZZ(n)) for n in range(offset, stop)]
    rows, start = sequence.recurrence(), sequence._exact.start
    for n in (start, start + 1, 48, 49, 50):
        assert n < start or sum(p(n) * sequence[n + i] for i, p in enumerate(rows)) == 0


@pytest.mark.parametrize("names", PAIRS, ids=" and ".join)
def test_two_sequences(names):
    f, g = (SEQUENCES[name] for name in names)
    for operation in (operator.add, operator.sub, operator.mul):
        assert_terms(operation(f, g), max(f.offset, g.offset), lambda n: operation(f[n], g[n]))  # noqa: B023
    a, b, offset = f[: STOP + 5], g[: STOP + 5], f.offset + g.offset
    stop = 20 if "root" in names[0] else STOP
    assert_terms(f.convolution(g), offset, lambda n: sum(map(operator.mul, a, b[n - offset :: -1])), stop)


@pytest.mark.parametrize("name", SEQUENCES)
def test_one_sequence(name):
    f = SEQUENCES[name]
    first, terms = max(f.offset, 0), dict(enumerate(f[:STOP], f.offset))
    sums, stop = list(accumulate(terms.values())), 20 if "root" in name else STOP
    assert_terms(-f, f.offset, lambda n: -f[n])
    assert_terms(f**3, f.offset, lambda n: f[n] ** 3)
    assert_terms(f**0, f.offset, lambda n: 1)
    assert_terms(f.shift(3), f.offset, lambda n: f[n + 3])
    assert_terms(f.shift(-2), f.offset + 2, lambda n: f[n - 2])
    assert_terms(f.subsequence(3, 4), 0, lambda n: f[3 * n + 4])
    assert_terms(f.subsequence(2, -5), (f.offset + 6) // 2, lambda n: f[2 * n - 5])
    assert_terms(f.partial_sums(), f.offset, lambda n: sums[n - f.offset], stop)
    assert_terms(
        f.binomial_transform(), first, lambda n: sum(binomial(n, k) * terms[k] for k in range(first, n + 1)), stop
    )
    assert list(islice(f, 200)) == f[: f.offset + 200]


@pytest.mark.parametrize("number", [3, ZZ(3), QQ(3) / 2, Fraction(3, 2), "3/2", SR(3), QQbar(2).sqrt(), SR(2).sqrt()])
def test_numbers_on_either_side(number):
    value = QQbar(QQ(number) if isinstance(number, (str, Fraction)) else number)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
        assert operation(catalan, number)[:12] == [operation(term, value) for term in catalan[:12]]
        assert operation(number, catalan)[:12] == [operation(value, term) for term in catalan[:12]]


def test_formulas():
    n, polynomial = SR.var("n"), QQ["n"].gen()
    assert_terms(motzkin * "(-1)^n/n!", 0, lambda n: motzkin[n] * (-1) ** n / factorial(n))
    assert_terms("1/(n - 3)" - motzkin, 4, lambda n: 1 / (n - 3) - motzkin[n])
    assert_terms(motzkin / "(n - 2)*4^n", 3, lambda n: motzkin[n] / (n - 2) / 4**n)
    assert_terms(motzkin / "n!!", 0, lambda n: motzkin[n] / (n.multifactorial(2) if n else 1))
    assert_terms(catalan**-2, 0, lambda n: 1 / catalan[n] ** 2)
    assert_terms((n + 1) * catalan, 0, lambda n: binomial(2 * n, n))
    assert_terms((polynomial + 1) * catalan, 0, lambda n: binomial(2 * n, n))
    assert_terms(catalan * (1 / polynomial), 1, lambda n: catalan[n] / n)
    assert_terms(catalan + "b(n) = 2*b(n-1), b(0) = 3", 0, lambda n: catalan[n] + 3 * 2**n)
    assert_terms(
        catalan.shift(-1).convolution("1/n!"), 1, lambda n: sum(catalan[k] / factorial(n - 1 - k) for k in range(n))
    )


@pytest.mark.parametrize(
    ("operation", "cause"),
    [
        (lambda: catalan / motzkin, "must be hypergeometric"),
        (lambda: catalan / SEQUENCES["finite"], "zero at infinitely many"),
        (lambda: catalan / "1 + (-1)^n", "zero at infinitely many"),
        (lambda: catalan / 0, "zero at infinitely many"),
        (lambda: catalan * 0.1, "not exact"),
        (lambda: catalan * (0.1 * SR.var("n")), "not exact"),
        (lambda: catalan * "n^n", "P-recursive"),
        (lambda: catalan ** (QQ(1) / 2), "must be an integer"),
        (lambda: motzkin**200, "past the limit"),
        (lambda: motzkin.subsequence(0), "at least 1"),
        (lambda: motzkin.subsequence(900), "past the limit"),
        (lambda: motzkin.convolution([1, 2]), "expected a sequence"),
        (lambda: list(catalan), "no end"),
    ],
)
def test_refusals(operation, cause):
    with pytest.raises(DFAsyError, match=cause):
        operation()


def test_nothing_iterates_for_ever():
    numpy = pytest.importorskip("numpy")
    with pytest.raises(TypeError, match="no end"):
        _ = 3 in catalan
    with pytest.raises(TypeError):
        catalan + None
    assert (numpy.int64(2) * catalan)[5] == 84 and numpy.array([catalan, motzkin]).shape == (2,)


def test_operators_stay_small():
    def order(sequence):
        return len(sequence.recurrence()) - 1

    assert order(catalan.convolution(catalan)) == order(catalan + motzkin - motzkin) == 1
    assert order((motzkin * motzkin * catalan) / catalan) == 3
    assert order(motzkin.partial_sums() - motzkin.partial_sums().shift(-1)) == 2
    wide = (motzkin * motzkin).convolution(catalan)
    assert order(wide) == 10 and wide[150] == sum(motzkin[k] ** 2 * catalan[150 - k] for k in range(151))
    expansion = wide.asymptotics(order=2)
    assert expansion(150).contains_exact(wide[150]) and expansion.terms[0].base == 9


def test_assumptions_carry_through_and_only_a_guess_is_called_one():
    guess = PRecursiveSequence.guess(catalan[:20])
    results = [motzkin + guess, guess * "n + 1", guess**2, guess.shift(1), guess.subsequence(2), guess.partial_sums()]
    for result in (*results, motzkin.convolution(guess), guess.binomial_transform(), 1 / guess):
        assert result.assumptions == guess.assumptions == pickle.loads(pickle.dumps(result)).assumptions
        assert not repr(result).startswith("Sequence with the guessed") and guess.assumptions[0] in repr(result)
        assert not result._latex_().startswith(r"\text{guessed") and "without proof" in result._latex_()
    assert results[2].asymptotics().assumptions == guess.assumptions
    assert repr(guess).startswith("Sequence with the guessed") and (motzkin + catalan).assumptions == ()
