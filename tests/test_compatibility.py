"""``bound_coefficients``, alone and beside the function of that name in ore_algebra."""

import inspect
from importlib.util import find_spec

import pytest
from sage.rings.asymptotic.asymptotic_ring import AsymptoticExpansion
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfasy import DFAsyError, PRecursiveSequence, bound_coefficients

C = ComplexBallField(100)
z = QQ["z"].gen()

WALKS = [4 * (16 * z + 3), 2 * (112 * z**2 + 14 * z - 3), 2 * z * (4 * z + 1) * (16 * z - 3), z**2 * (16 * z**2 - 1)]
DIAGONAL = [81 * z + 3, (21 * z + 1) * (27 * z + 1), 3 * z * (162 * z**2 + 21 * z + 1), z**2 * (81 * z**2 + 14 * z + 1)]
CASES = {
    "lattice walks": (WALKS, [1, 2, 6], {}),
    "algebraic": ([-4 * z**3 + 4 * z**2 - z - 1, 4 * z**4 - 4 * z**3 + z**2 - 2 * z + 1], [1], {"order": 5}),
    "diagonal": (DIAGONAL, [1, -3, 9, -3, -279, 2997], {"order": 2}),
    "complex exponents": ([1, z * (z - 2), (z - 2) ** 2], [1, 2, QQ(-1) / 8], {}),
    "quartic": ([1, (z - 1) * (z - 2) * (z - 3) * (z - 4) + z], [1], {}),
    "logarithm squared": ([0, 1 - z, -3 * (1 - z) ** 2, (1 - z) ** 3], [0, 0, 1], {}),
    "rational terms": ([1, 3 * z - 3, z**2 - z], [QQ(1) / 2, QQ(1) / 6], {"order": 6}),
    "hidden": ([1, 1 - z, z**2 + z - 2], [1, 1, QQ(1) / 2], {"order": 8}),
    "pole and entire part": ([2 - z, z - 1], [1], {}),
    "double pole": ([2, z - 1], [1, 2, 3], {"name": "a"}),
}

needs_ore_algebra = pytest.mark.skipif(not find_spec("ore_algebra"), reason="ore_algebra is not installed")


def evaluate(expression, n):
    """Evaluate a symbolic term in ball arithmetic."""
    if expression.is_symbol():
        return C(n)
    if expression.operator() is None:
        return C(expression.pyobject())
    operands = [evaluate(operand, n) for operand in expression.operands()]
    name = getattr(expression.operator(), "__name__", str(expression.operator()))
    if name == "factorial":
        return (operands[0] + 1).gamma()
    return getattr(operands[0], name)() if name in ("log", "exp") else expression.operator()(*operands)


@pytest.mark.parametrize("name", CASES)
def test_the_list_encloses_the_terms(name):
    operator, terms, options = CASES[name]
    start, groups = bound_coefficients(operator, terms, output="list", n0=20, **options)
    assert start == 20 and start.parent() is ZZ
    assert all(rho.parent() is QQbar and all(term.parent() is SR for term in terms) for rho, terms in groups)
    sequence = PRecursiveSequence.from_ode(operator, terms)
    for n in (20, 21, 200):
        value = sum(C(rho) ** -n * evaluate(term, n) for rho, terms in groups for term in terms)
        assert value.overlaps(C(sequence[n])) and (n < 200 or value.accuracy() > 6)


def test_the_result_and_its_factors():
    result = bound_coefficients(WALKS, [1, 2, 6], "k", 2, 64, 50, rad=QQ(1) / 2, halfside=0.1, known_analytic=[0])
    assert isinstance(result, AsymptoticExpansion) and result.expand() is result
    assert str(result.exponential_factor()).endswith("0*4^k") and "4^k" not in str(result.series_factor())
    assert str(result).endswith("*4^k*k^(-3), k >= 50)")
    product = result.exponential_factor() * result.series_factor()
    assert [s.growth for s in product.summands.elements_topological()] == [
        s.growth for s in result.summands.elements_topological()
    ]


def test_an_exact_sum_says_from_where_it_holds():
    function = 1 / (1 - z) + z**5
    logarithmic = function.derivative() / function
    result = bound_coefficients([-logarithmic.numerator(), logarithmic.denominator()], [1])
    (bound,) = (summand for summand in result.summands if not summand.is_exact())
    assert bound.valid_from["n"] >= 6 and bound.coefficient.real().mid() < 1e-15


def test_growth_beyond_ore_algebra():
    assert "(e^(n*log(n)))^(-1)" in str(bound_coefficients("Dz - 1", [1]))
    _, [(rho, terms)] = bound_coefficients("Dz - 1", [1], output="list")
    assert sum(evaluate(term, 10) for term in terms).overlaps(~C(3628800)) and rho == 1


@pytest.mark.parametrize(
    "options", [{"name": "n+1"}, {"output": "text"}, {"rad": -1}, {"halfside": "a"}, {"order": -1}, {"prec": 0.5}]
)
def test_bad_arguments(options):
    with pytest.raises(DFAsyError):
        bound_coefficients(WALKS, [1, 2, 6], **options)


def test_terms_that_contradict_the_operator_are_refused():
    with pytest.raises(ValueError, match="42"):
        bound_coefficients([2, z * (z - 1)], [42, 42, 1])


@needs_ore_algebra
def test_the_arguments_are_those_of_ore_algebra():
    from ore_algebra.analytic.singularity_analysis import bound_coefficients as theirs

    ours, others = (inspect.signature(function).parameters.values() for function in (bound_coefficients, theirs))
    assert [(p.name, p.kind, list(p.default) if p.name == "known_analytic" else p.default) for p in ours] == [
        (p.name, p.kind, p.default) for p in others
    ]


def coefficients(groups):
    """Return the terms of a list, without the errors, by singular point and values at two indices."""
    return [(rho, evaluate(term, 7), evaluate(term, 1000)) for rho, terms in groups for term in terms[:-1]]


@needs_ore_algebra
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CASES)
def test_coefficients_agree_with_ore_algebra(name):
    from ore_algebra import OreAlgebra
    from ore_algebra.analytic import singularity_analysis

    operator, terms, options = CASES[name]
    operator = OreAlgebra(z.parent(), "Dz")(operator)
    start, groups = bound_coefficients(operator, terms, output="list", **options)
    quick = {"ignore_exponentially_small_term": True, **options}
    _, others = singularity_analysis.bound_coefficients(operator, terms, output="list", **quick)
    ours, theirs = coefficients(groups), [term for term in coefficients(others) if not term[1].contains_zero()]
    assert theirs
    for rho, near, far in theirs:
        assert any(rho == point and near.overlaps(a) and far.overlaps(b) for point, a, b in ours)
    if "name" not in options:
        value = PRecursiveSequence.from_ode(operator, terms)[start + 30]
        assert C(singularity_analysis.eval_bound(groups, start + 30)).overlaps(C(value))


@needs_ore_algebra
@pytest.mark.filterwarnings("ignore")
def test_what_check_seq_bound_takes(capsys):
    from ore_algebra.analytic.singularity_analysis import check_seq_bound

    def check(name, scale=1):
        operator, terms, options = CASES[name]
        reference = [scale * term for term in PRecursiveSequence.from_ode(operator, terms)[:60]]
        check_seq_bound(bound_coefficients(operator, terms, n0=20, prec=200, **options), reference)

    for name in ("algebraic", "logarithm squared", "hidden"):
        check(name)
    assert not capsys.readouterr().out
    with pytest.raises(AssertionError):
        check("algebraic", 2)
    for name in ("diagonal", "complex exponents", "pole and entire part", "double pole"):
        with pytest.raises((ValueError, NotImplementedError)):
            check(name)
