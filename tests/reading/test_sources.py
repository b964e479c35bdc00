"""Any text, however large or strange, is read or refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError
from sage_dfasy.output.claims import write_claim
from sage_dfasy.output.text import to_text
from sage_dfasy.reading.claims import read_claim

HUGE = {
    "degree": "a(n) = n^(10^9)*a(n-1)",
    "tower": "a(n) = 9^9^9^9*a(n-1)",
    "shift": "a(n+10^9) = a(n)",
    "order": "a(n+400) = a(n-400)",
    "brackets": "a(n) = " + "(" * 20000 + "a(n-1)" + ")" * 20000,
    "signs": "a(n) = " + "-" * 20000 + "a(n-1)",
    "exponents": "a(n) = a(n-1)*" + "1^" * 20000 + "1",
    "length": "a(n) = a(n-1)" + " " * 10**6,
    "factorial": "a(n) = a(n-1) + 9!!!!!!!!*(9!)!",
    "shifted factorial": "a(n) = a(n-1) + (n+10^9)!",
    "binomial": "a(n) = a(n-1) + binomial(10^9, 10^8)",
    "digits": "a(n) = (9^99999)^99999*a(n-1)",
    "product": "a(n) = (n+9^9999)^999*a(n-1)",
    "expansion": "a(n) = (a(n-1)+a(n-2)+a(n-3)+a(n-4)+a(n-5))^900",
    "root": "a(n) = 2^(1/1000)*a(n-1)",
    "field": "a(n) = (sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)+sqrt(13))*a(n-1)",
    "range": "a(n) = a(n-1) for n > 10^9",
    "far term": "a(n) = n*a(n-1), a(10^6) = 1",
    "definitions": "a(n) = c0*a(n-1), " + ", ".join(f"c{k} = c{k + 1}*c{k + 1}" for k in range(60)) + ", c60 = 3",
}


@pytest.mark.parametrize("name", HUGE)
def test_limits(name):
    with pytest.raises(InputError, match="past the limit of"):
        PRecursiveSequence(HUGE[name], [1])


SYMBOLS = r"""
    a(n) a(n-1) a(n+1) a_n a_{n+1} a[n] a(0) a n n n k I y y' f(z) f'(z) z Dz Sn 0 1 2 3 0.5 10^9
    + + - - * * / ^ ! !! = = < >= ( ) ( ) [ ] { } _ , ; : . .. ... ' ² ₙ √ ⌊ ⌋ % $
    \frac \binom \sqrt \choose \over \begin{cases} \end{cases} & \\
    sqrt( binomial( floor( diff( for and otherwise Recurrence
"""
PIECES = [*SYMBOLS.split(), " ", "\n"]
OPERANDS = "a(n) a(n-1) a(n+1) n n 0 1 2 -1 1/2 I sqrt(2) z y y' Dz Sn c"
LEAVES = st.sampled_from(OPERANDS.split())
TEMPLATES = (
    "({})+({}) ({})-({}) ({})*({}) ({})/({}) ({})^({}) ({})!*({}) binomial({},{}) floor({})+{} [{}<{}] mod({},{})"
)
FORMULAS = st.recursive(LEAVES, lambda x: st.builds(str.format, st.sampled_from(TEMPLATES.split()), x, x), max_leaves=5)
TEXTS = st.one_of(
    st.text(max_size=20),
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.lists(st.sampled_from(PIECES), max_size=6).map(lambda pieces: "a(n) = a(n-1) " + " ".join(pieces)),
    st.builds("{} {} {}".format, FORMULAS, st.sampled_from(["=", ">", "= a(n-1) +", "= y' +", ", c ="]), FORMULAS),
)


@pytest.mark.filterwarnings("ignore:the recurrence states no range")
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(TEXTS)
def test_any_text_is_read_or_refused(text):
    for read in (
        lambda: PRecursiveSequence(text, [1]),
        lambda: PRecursiveSequence.from_ode(text, [1]),
        lambda: PRecursiveSequence.from_algebraic(text, [1]),
        lambda: PRecursiveSequence([[-1], [1]], [text]),
        lambda: to_text(write_claim(read_claim(text, ["a"]))),
    ):
        try:
            assert repr(read())
        except DFAsyError as refusal:
            assert str(refusal)
