"""The printers agree on the meaning of a tree."""

from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfasy.output.formulas import (
    PI,
    UNIT,
    E,
    Formula,
    Kind,
    N,
    call,
    factorial,
    multiple,
    power,
    product,
    rational,
    relation,
    symbol,
    term,
    total,
    user_symbol,
)
from sage_dfasy.output.latex import LatexPrinter, to_latex
from sage_dfasy.output.symbolic import to_symbolic
from sage_dfasy.output.text import TextPrinter, to_text

LEAVES = st.sampled_from([N, PI, E, *(rational(QQ(value)) for value in (1, -1, 2, -3, "1/2", "-2/3"))])


def nonzero(formula):
    return total([power(formula, 2), UNIT])


def branches(inner):
    several = st.lists(inner, min_size=1, max_size=3)
    return st.one_of(
        several.map(total),
        inner.map(Formula.__neg__),
        st.builds(product, several, st.lists(LEAVES | inner.map(nonzero), max_size=2)),
        st.builds(power, inner, st.integers(0, 3)),
        st.builds(power, inner.map(nonzero), LEAVES | st.sampled_from([QQ("1/2"), QQ("-1/3")])),
    )


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.recursive(LEAVES, branches, max_leaves=8))
def test_sage_reads_the_text_as_the_symbolic_expression(formula):
    read, direct = (complex(value.subs(n=5).n(200)) for value in (SR(to_text(formula)), to_symbolic(formula)))
    assert read == pytest.approx(direct, rel=1e-12, abs=1e-30)


@pytest.mark.parametrize(
    "formula, text, latex",
    [
        (total([N, -total([N, UNIT])]), "n - (n + 1)", r"n - \left(n + 1\right)"),
        (product([N, rational(-2)], [PI, N]), "-n*2/(pi*n)", r"-\frac{n \cdot 2}{\pi\,n}"),
        (power(N, QQ("-3/2")), "n^(-3/2)", "n^{-3/2}"),
        (power(N, rational(QQ("3/2"))), "n^(3/2)", r"n^{\frac{3}{2}}"),
        (power(factorial(multiple(2, N)), 2), "(2*n)!^2", "(2n)!^{2}"),
        (call("Re", symbol("rho", 2)), "Re(rho2)", r"\operatorname{Re}(\rho_{2})"),
        (relation(term(user_symbol("rho"), N, -1), "<=", -N), "rho(n-1) <= -n", r"{\text{rho}}(n-1) \le -n"),
    ],
)
def test_notations(formula, text, latex):
    assert (to_text(formula), to_latex(formula)) == (text, latex)


@pytest.mark.parametrize("printer", [TextPrinter, LatexPrinter])
def test_every_kind_is_printed(printer):
    assert [kind for kind in get_args(Kind) if not hasattr(printer, kind)] == ["element"]
    assert printer.marks.keys() == TextPrinter.marks.keys()


def test_a_deep_tree_needs_no_recursion():
    formula = N
    for _ in range(3000):
        formula = product([formula], [PI])
    assert to_text(formula) == "n" + "/pi" * 3000
