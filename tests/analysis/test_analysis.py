"""Whole expansions: known values, hidden singularities, exact sums, refusals, and one method against the other."""

import math
import pickle

import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.analysis.zeros import _integer_difference
from sage_dfasy.arithmetic.algebraic import Algebraic

Reals, Complexes = RealBallField(300), ComplexBallField(300)
PI = Reals.pi()

WALKS = "(n+4)*(n+3)*a(n+2) = 4*(2*n+5)*a(n+1) + 16*(n+1)*(n+2)*a(n)", [1, 2]
APERY = "n^3*a(n) = (34*n^3-51*n^2+27*n-5)*a(n-1) - (n-1)^3*a(n-2)", [1, 5]
MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)", [1, 1]
LEGENDRE = "(n+2)*a(n+2) = (2*n+3)*a(n+1) - 5*(n+1)*a(n)", [1, 1]
HARMONIC = "(n+2)*a(n+2) = (2*n+3)*a(n+1) - (n+1)*a(n)", [0, 1]
FRANEL = "(n+1)^2*a(n+1) = (7*n^2+7*n+2)*a(n) + 8*n^2*a(n-1)", [1, 2]
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1]
LAGUERRE = "(n+1)*a(n+1) = (2*n+2)*a(n) - n*a(n-1)", [1, 2]
KAUERS_PILLWEIN = "2*(n+3)^2*a(n+2) = (n+2)*(3*n+11)*a(n+1) - (n+4)*(n+1)*a(n)", [1, "1/4"]
OTHER_SHEET_TIMES_EXP = "(18*z^2-34*z+16)*Dz^2 - (36*z^2-113*z+76)*Dz + 18*z^2-79*z+69", ["1/4", "11/32"]


def closest_approach(sequence, expansion, count=120):
    """Check the bound on exact terms, and return the largest ratio of the true error to it."""
    start, worst = expansion.valid_from, 0.0
    for n in [*range(start, start + count), start + 500, start + 1501]:
        total = sum(Complexes(t.coefficient) * Complexes(t.growth(n, 300)) for t in expansion.terms)
        gap = abs(Complexes(sequence[n]) - total)
        bound = 0 if expansion.error is None else Reals(expansion.error.constant) * expansion.error.growth(n, 300)
        assert not gap > bound, n
        if bound:
            worst = max(worst, float((gap / bound).lower()))
    return worst


def shapes(expansion):
    return [(term.base, term.power, term.log) for term in expansion.terms]


def agrees(ball, value, bits=50):
    return Complexes(ball).overlaps(Complexes(value)) and ball.accuracy() >= bits


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_lattice_walks(method):
    walks = PRecursiveSequence(*WALKS)
    expansion = walks.asymptotics(3, n0=50, method=method)
    assert sorted(shapes(expansion)) == [(-4, -3, 0), (4, -3, 0), (4, -2, 0), (4, -1, 0)]
    expected = {(4, -1): 4 / PI, (4, -2): -6 / PI, (4, -3): 19 / (2 * PI), (-4, -3): 1 / PI}
    assert all(agrees(term.coefficient, expected[term.base, term.power]) for term in expansion.terms)
    assert (expansion.error.power, expansion.error.log, expansion.valid_from) == (-4, 0, 50)
    assert float(expansion.error.constant) < 6.5
    assert closest_approach(walks, expansion) > 0.99
    far = walks.asymptotics(6, n0=50, method=method)(10**6) / Reals(4) ** 10**6
    assert abs(far - Reals("1.27323763487919e-6")) < Reals(1e-20)


def test_thousand_digits():
    expansion = PRecursiveSequence(*WALKS).asymptotics(2, prec=3400)
    value = expansion.terms[0].coefficient
    assert value.accuracy() >= 3400
    assert RealBallField(3600)(value).overlaps(4 / RealBallField(3600).pi())


def test_many_digits_with_a_fractional_exponent():
    ternary = PRecursiveSequence("2*(n+1)*(2*n+3)*a(n+1) = 3*(3*n+1)*(3*n+2)*a(n)", [1])
    value, ring = ternary.asymptotics(1, prec=1500).terms[0].coefficient, RealBallField(1700)
    assert value.accuracy() >= 1500
    assert ring(value).overlaps((3 / ring.pi()).sqrt() / 4)


@pytest.mark.parametrize("case", [WALKS, APERY, MOTZKIN, LEGENDRE, HARMONIC, FRANEL])
def test_methods_overlap_at_200_bits(case):
    sequence = PRecursiveSequence(*case)
    first, second = (sequence.asymptotics(4, prec=200, method=method) for method in ("singularity", "recurrence"))
    theirs = dict(zip(shapes(second), second.terms))
    assert len(theirs) == len(first.terms) >= 4
    for shape, term in zip(shapes(first), first.terms):
        assert agrees(term.coefficient, theirs[shape].coefficient, 200)
        assert theirs[shape].coefficient.accuracy() >= 200


@pytest.mark.parametrize("case", [WALKS, APERY, LEGENDRE, HARMONIC, INVOLUTIONS, LAGUERRE])
@pytest.mark.parametrize(("order", "n0"), [(0, 0), (1, 1), (3, 2), (8, 50)])
def test_bounds_hold_from_n0_and_are_sharp(case, order, n0):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(order, n0=n0, prec=128)
    assert expansion.valid_from <= max(n0, 2 if case is HARMONIC else 1)
    assert closest_approach(sequence, expansion) > 0.9


@pytest.mark.parametrize("case", [WALKS, HARMONIC, INVOLUTIONS])
def test_unsharpened_bounds_hold(case):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(3, n0=5, prec=128, sharpen=False)
    assert 5 < expansion.valid_from < 2000
    assert closest_approach(sequence, expansion) > 0.9


def test_a_huge_n0_needs_no_terms():
    expansion = PRecursiveSequence(*WALKS).asymptotics(1, n0=10**15)
    assert expansion.valid_from == 10**15
    assert 1 - 1e-9 < float(expansion.error.constant * PI / 6) < 1.01


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_a_zero_of_every_formal_solution_is_dropped(method):
    expansion = PRecursiveSequence(*HARMONIC).asymptotics(5, method=method)
    assert shapes(expansion) == [(1, 0, 1), (1, 0, 0), (1, -1, 0), (1, -2, 0), (1, -4, 0)]
    assert (expansion.error.power, expansion.error.log) == (-6, 0)
    assert agrees(expansion.terms[1].coefficient, Reals.euler_constant())


@pytest.mark.parametrize("method", ["auto", "singularity", "recurrence"])
def test_a_smaller_operator_removes_a_false_singularity(method):
    sequence = PRecursiveSequence(*KAUERS_PILLWEIN)
    expansion = sequence.asymptotics(2, n0=50, method=method)
    assert shapes(expansion) == [(QQ(1) / 2, -1, 0), (QQ(1) / 2, -2, 0)]
    assert agrees(expansion.terms[0].coefficient, 1) and agrees(expansion.terms[1].coefficient, -1)
    assert expansion.assumptions == ()
    assert closest_approach(sequence, expansion) > 0.95


@pytest.mark.parametrize("digits", [70, 400])
def test_a_tiny_leading_coefficient_is_found(digits):
    """``tiny*binomial(2n, n) + 3^n/(n + 1)``."""
    tiny = QQ(1) / 10**digits
    guessed = PRecursiveSequence.guess([tiny * math.comb(2 * n, n) + QQ(3) ** n / (n + 1) for n in range(40)])
    sequence = PRecursiveSequence(guessed.recurrence(), guessed[0:8])
    lead = sequence.asymptotics(2).terms[0]
    assert lead.base == 4
    assert agrees(lead.coefficient, Reals(tiny) / PI.sqrt())


def test_a_pole_on_another_sheet_drops_out():
    sequence = PRecursiveSequence.from_algebraic("(9*z-8)*y^2 - 2*y + 1 = 0", ["1/4"])
    given = PRecursiveSequence(sequence.recurrence(), sequence[0:6])
    for expansion in (sequence.asymptotics(2), given.asymptotics(2)):
        assert shapes(expansion)[0] == (1, QQ(-3) / 2, 0)
        assert agrees(expansion.terms[0].coefficient, 3 / (2 * PI.sqrt()))
        assert expansion.terms[0].closed_form().status == "proved"
        assert closest_approach(sequence, expansion) > 0.7


def test_a_logarithm_on_another_sheet_drops_out():
    """``log((1 + 3*sqrt(1 - z))/4)``."""
    sequence = PRecursiveSequence.from_ode("2*(1-z)*(8-9*z)*Dz^3 + (63*z-60)*Dz^2 + 27*Dz", [0, "-3/8", "-21/128"])
    expansion = sequence.asymptotics(2)
    assert shapes(expansion)[0] == (1, QQ(-3) / 2, 0) and expansion.assumptions == ()
    assert agrees(expansion.terms[0].coefficient, -3 / (2 * PI.sqrt()))
    assert closest_approach(sequence, expansion) > 0.7


def test_an_undecided_term_stays_and_the_next_ones_follow():
    sequence = PRecursiveSequence.from_ode(*OTHER_SHEET_TIMES_EXP)
    expansion = sequence.asymptotics(2)
    doubtful, first = expansion.terms[:2]
    assert doubtful.base == QQ(9) / 8 and doubtful.coefficient.contains_zero() and doubtful.coefficient.rad() < 1e-70
    assert agrees(first.coefficient, 3 * Reals(1).exp() / (2 * PI.sqrt()))
    assert "undecided" in str(expansion).lower()
    closest_approach(sequence, expansion)
    assumed = sequence.asymptotics(2, known_analytic=["8/9"])
    assert shapes(assumed)[0] == (1, QQ(-3) / 2, 0) and "8/9" in assumed.assumptions[0]
    assert closest_approach(sequence, assumed) > 0.7


def test_a_false_assertion_is_refused():
    with pytest.raises(ValueError, match="singular there"):
        PRecursiveSequence(*MOTZKIN).asymptotics(known_analytic=["1/3"])


@pytest.mark.parametrize(
    ("case", "expected", "start"),
    [
        (("a(n+2) = a(n+1) + a(n)", [0, 0]), [], 0),
        (("(n+1)*a(n+1) = (n-5)*a(n)", [1]), [], 6),
        (("(n+1)*a(n+1) = (n+3)*a(n)", [1]), [(1, 2, 0), (1, 1, 0), (1, 0, 0)], 0),
        (("(n+1)*a(n+1) = 2*n*a(n)", {1: 2}), [(2, -1, 0)], 1),
        (("a(n+1) = (n+2)*a(n)", [1]), [(1, 1, 0), (1, 0, 0)], 0),
    ],
)
def test_exact_sums_have_no_error(case, expected, start):
    sequence = PRecursiveSequence(*case)
    expansion = sequence.asymptotics(2, n0=0)
    assert (shapes(expansion), expansion.error, expansion.valid_from) == (expected, None, start)
    closest_approach(sequence, expansion, 20)


def test_binet():
    expansion = PRecursiveSequence("a(n+2) = a(n+1) + a(n)", [0, 1]).asymptotics()
    assert expansion.error is None
    assert [term.closed_form().status for term in expansion.terms] == ["proved"] * 2
    assert agrees(expansion.terms[0].coefficient, 1 / Reals(5).sqrt())
    assert agrees(expansion.terms[1].coefficient, -1 / Reals(5).sqrt())


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_smaller_terms_follow_a_pole(method):
    sequence = PRecursiveSequence.from_algebraic("(y*(1-z)^2 - 1)^2 = (1-z)^4*(1-z/2)", [2])
    expansion = sequence.asymptotics(3, n0=20, prec=128, method=method)
    half = QQ(1) / 2
    assert shapes(expansion) == [(1, 1, 0), (1, 0, 0), (half, -3 * half, 0), (half, -5 * half, 0), (half, -7 * half, 0)]
    assert (expansion.error.base, expansion.error.power) == (half, -9 * half)
    assert closest_approach(sequence, expansion) > 0.95


@pytest.mark.parametrize("method", ["singularity", "recurrence"])
def test_a_pole_times_an_entire_function(method):
    sequence = PRecursiveSequence.from_ode("(1-z)*Dz + z - 2", [1])
    expansion = sequence.asymptotics(3, n0=5, prec=128, method=method)
    assert agrees(expansion.terms[0].coefficient, Reals(1).exp(), 128)
    assert expansion.error.growth(100) < Reals(1e-20)
    assert closest_approach(sequence, expansion) > 0.1


def test_factorial_growth():
    expansion = PRecursiveSequence("a(n) = (n+1)*a(n-1) + a(n-2)", [1, 1]).asymptotics(2, prec=64)
    lead = expansion.terms[0]
    assert (lead.factorial, lead.base, lead.power) == (1, 1, 1)
    assert abs(lead.coefficient - Reals("0.90168840693859086")) < Reals(1e-16)
    lead, second = PRecursiveSequence(*INVOLUTIONS).asymptotics(1).stirling().terms
    assert agrees(lead.coefficient, (-Reals(1) / 4).exp() / Reals(2).sqrt())
    assert agrees(second.coefficient / lead.coefficient, QQ(7) / 24, 45)


def test_a_recessive_solution_gets_a_smaller_recurrence():
    """``1/(n + 1)``, where ``n!`` is another solution."""
    guessed = PRecursiveSequence.guess([QQ(1) / (n + 1) + math.factorial(n) for n in range(40)])
    sequence = PRecursiveSequence(guessed.recurrence(), [QQ(1) / (n + 1) for n in range(6)])
    expansion = sequence.asymptotics(2)
    assert shapes(expansion) == [(1, -1, 0), (1, -2, 0)] and expansion.terms[0].factorial == 0
    assert closest_approach(sequence, expansion) > 0.99


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (INVOLUTIONS, "origin is an irregular"),
        (LAGUERRE, "z = 1 is not a regular"),
        (("(n+1)*(2*n+1)*a(n+1) = a(n)", [1]), "entire"),
    ],
)
def test_singularity_analysis_names_the_hypothesis_that_fails(case, cause):
    with pytest.raises(DFAsyError, match=cause) as refusal:
        PRecursiveSequence(*case).asymptotics(method="singularity")
    assert isinstance(refusal.value, NotImplementedError)


def test_no_call_affects_a_later_one():
    used = PRecursiveSequence(*LEGENDRE)
    used.asymptotics(6, prec=200), used.asymptotics(method="singularity"), used[3000]
    assert used.asymptotics() == PRecursiveSequence(*LEGENDRE).asymptotics()


def test_closed_forms_survive_pickling():
    expansion = pickle.loads(pickle.dumps(PRecursiveSequence(*MOTZKIN).asymptotics(2)))
    forms = [term.closed_form() for term in expansion.terms]
    assert [form.status for form in forms] == ["proved", "proved"]
    assert agrees(expansion.terms[0].coefficient, forms[0].ball) and agrees(
        expansion.terms[1].coefficient, forms[1].ball
    )
    assert agrees(forms[0].ball, 3 * (3 / PI).sqrt() / 2)


def test_roles_of_singular_points():
    def roles(sequence):
        return {str(point.to_sage()): role for point, role in sequence._analysis.singular_points()}

    assert roles(PRecursiveSequence(*MOTZKIN)).items() >= {("1/3", "dominant"), ("-1", "other")}
    assert roles(PRecursiveSequence(*KAUERS_PILLWEIN)).items() >= {("1", "ruled out"), ("2", "dominant")}
    assert roles(PRecursiveSequence.from_ode(*OTHER_SHEET_TIMES_EXP))["8/9"] == "undecided"
    assert roles(PRecursiveSequence.from_ode("(1-z)*(1-2*z)*Dz + (1+2*z)", [1]))["1/2"] == "apparent"
    assert roles(PRecursiveSequence(*INVOLUTIONS))["0"] == "dominant"


def test_a_sum_of_factorials_and_powers_has_exact_coefficients():
    sequence = PRecursiveSequence("(n-1)*a(n+2) = (n^2+3*n-2)*a(n+1) - 2*n*(n+1)*a(n)", [2, 3, 6, 14])
    assert str(sequence.asymptotics()).startswith("a(n) = n! + 2^n\n")


def test_long_formal_series():
    lead = PRecursiveSequence(*INVOLUTIONS).asymptotics(1, prec=280).terms[0]
    assert agrees(lead.coefficient, (-Reals(1) / 4).exp() / (8 * PI) ** (QQ(1) / 4), 280)
    constant = PRecursiveSequence(*HARMONIC).asymptotics(1, prec=280, method="recurrence").terms[1]
    assert agrees(constant.coefficient, Reals.euler_constant(), 280)


def test_exponents_are_matched_past_the_accuracy_of_floats():
    exponent = Algebraic.of(2) ** (QQ(1) / 2) * 10**30
    assert _integer_difference(exponent + 3, exponent) == 3
    assert _integer_difference(exponent + QQ(1) / 3, exponent) is None
