"""Expansions as elements of an ``AsymptoticRing``."""

import math
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from sage.rings.asymptotic.asymptotic_ring import AsymptoticRing
from sage.rings.asymptotic.term_monoid import BTerm

from sage_dfasy import DFAsyError
from tests.handmade import TRUE, C, error, expansion, fibonacci, pair, root, shapes, term, walks

EVERYTHING = {**{make.__name__: make() for make in TRUE}, **shapes()}


def value(growth, n):
    rules = {"n": C(n), "e": C(1).exp(), "_one_": C(1)}
    if "Signs" not in str(growth.parent()):
        return C(growth._substitute_(rules))
    # Sage 9.5 cannot raise a sign to the power of a ball.
    return math.prod((-1) ** n if str(factor) == "(-1)^n" else C(factor._substitute_(rules)) for factor in growth.value)


@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.filterwarnings("ignore:.*without proof")
def test_the_element_makes_the_same_statement(name):
    E = EVERYTHING[name].stirling()
    with warnings.catch_warnings():
        warnings.simplefilter("error", FutureWarning)
        element = E.asymptotic_expansion()
    assert isinstance(element.parent(), AsymptoticRing)
    summands = list(element.summands.elements_topological(reverse=True))
    bounds = [summand for summand in summands if isinstance(summand, BTerm)]
    assert len(bounds) == (E.error is not None)
    for n in (61, 100):
        total = sum(C(s.coefficient) * value(s.growth, n) for s in summands if s.is_exact())
        assert C(total).overlaps(C(E._data.sum(n, 100)))
        for bound in bounds:
            assert bound is summands[-1] and bound.valid_from == {"n": E.valid_from}
            assert (C(bound.coefficient) * value(bound.growth, n)).overlaps(C(E.error.constant * E.error.growth(n)))


def test_terms_below_the_error_are_folded():
    element = expansion([term(1, 2), term(3, -2, -1), term(1, 1)], error(1, 2, -1), 4).asymptotic_expansion()
    exact, bound = element.summands.elements_topological(reverse=True)
    assert exact.is_exact() and 4.25 <= bound.coefficient.real().mid() < 4.3


def test_conjugates_of_high_degree():
    base, power = root([3, 1, 0, 0, 1, 0, 0, -2, 0, 0, 0, 1, 1], 1 + 1j), root([1, 1, 0, 0, 0, 0, 1], 1j)
    E = expansion([*pair(C(1, 2), base, power), *pair(C(1, 3), base, power - 1)], error(1, base, power - 2))
    assert len(E.asymptotic_expansion().summands) == 5


def test_arithmetic_and_names():
    element = walks().asymptotic_expansion("k")
    assert str(element * element.parent().gen()).endswith("B(6.500000000000000*4^k*k^(-3), k >= 50)")
    assert "B(" not in str(fibonacci().asymptotic_expansion())
    for wrong in ("", "e", "lambda", "n+1", "x; y", None, 3):
        with pytest.raises(DFAsyError):
            walks().asymptotic_expansion(wrong)


def test_maxima_is_not_started():
    script = (
        "import sys, sage_dfasy, handmade\n"
        "before = set(sys.modules)\n"
        "for name in ('complex power', 'stretches', 'logs'): str(handmade.shapes()[name].asymptotic_expansion())\n"
        "print([name for name in set(sys.modules) - before if 'maxima' in name])"
    )
    here = Path(__file__).parent.parent
    script = f"import sys; sys.path[:0] = {[str(here), str(here.parent)]}\n{script}"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
