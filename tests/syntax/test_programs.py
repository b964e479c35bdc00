"""Programs are read, never run."""

from math import comb, factorial

import pytest

from sage_dfasy import DFAsyError, PRecursiveSequence
from sage_dfasy.errors import InputError

COUNT = 25
CENTRAL = [comb(2 * n, n) for n in range(2 * COUNT)]
SUMS = [sum(map(factorial, range(1, n + 1))) for n in range(COUNT)]
ARRANGEMENTS = [sum(factorial(n) // factorial(k) for k in range(n + 1)) for n in range(COUNT)]


@pytest.mark.parametrize(
    ("text", "start", "terms"),
    [
        ("Table[Sum[Binomial[n,k]^2, {k,0,n}], {n,0,20}] (* _Ann Author_, Oct 04 2011 *)", 0, CENTRAL),
        ("Table[(2k)!/k! 1/k!, {k, 20}]", 1, CENTRAL),
        ("Join[{7}, Table[Sum[k!, {k, n}], {n, 1, 20}]]", 0, [7, *SUMS[1:]]),
        ("Flatten[{7, 8, Table[Sum[k!, {k, n}], {n, 2, 20}]}]", 0, [7, 8, *SUMS[2:]]),
        ("Rest[CoefficientList[Series[1/Sqrt[1-4x], {x,0,20}], x]]", 1, CENTRAL),
        ("With[{nn=20}, CoefficientList[Series[E^x/(1-x), {x,0,nn}], x] Range[0,nn]!]", 0, ARRANGEMENTS),
        ("nn = 20; Range[0, nn]! CoefficientList[Series[Exp[x]/(1-x), {x, 0, nn}], x]", 0, ARRANGEMENTS),
        ("a[n_] := If[n == 0, 1, Coefficient[(1+x)^(2n), x^n]]\nTable[a[n], {n,0,40}]", 0, CENTRAL),
        ("a[n_] := SeriesCoefficient[1/Sqrt[1-4x], {x, 0, n}]; Array[a, 20, 2]", 2, CENTRAL),
        ("T[n_, k_] := Binomial[n,k]^2; Table[Sum[T[n,k], {k,0,n}], {n,0,9}]", 0, CENTRAL),
        ("a := n -> add(binomial(n,k)^2, k=0..n): seq(a(2*n), n=0..21);", 0, CENTRAL[::2]),
        (
            "a := n -> simplify(hypergeom([-n, -n], [1], 1)):\nseq(a(n), n=0..21); # _A. Author_, Feb 03 2015",
            0,
            CENTRAL,
        ),
        ("a := n -> `if`(n=0, 3, add(k!, k=1..n)): seq(a(n), n=0..20);", 0, [3, *SUMS[1:]]),
        ("a := proc(n) local k; if n = 0 then 3 else add(k!, k=1..n) fi end proc:", 0, [3, *SUMS[1:]]),
        ("5, seq(add(k!, k=1..n), n=1..20);", 0, [5, *SUMS[1:]]),
        ("gf := 1/sqrt(1-4*x): seq(coeff(series(gf, x, n+1), x, n), n=0..20);", 0, CENTRAL),
        ("(PARI) a(n) = polcoeff(1/sqrt(1 - 4*x + x*O(x^n)), n) \\\\ _Ann Author_, Feb 02 2015", 0, CENTRAL),
        ('{a(n) = sum(k=0, n\\2, n!/(k!^2*(n-2*k)!)*2^(n-2*k))}\nfor(n=0, 30, print1(a(n), ", "))', 0, CENTRAL),
        ("a(n) = if(n<1, n==0, sum(k=1, n, k!))", 0, [1, *SUMS[1:]]),
        ("{a(n) = if(n<0, 0, if(n==0, 9, sum(k=1, n, k!)))};", 0, [9, *SUMS[1:]]),
        ("my(N=30, x='x+O('x^N)); Vec(serlaplace(exp(x)/(1-x)))", 0, ARRANGEMENTS),
        ("vector(20, n, n--; sum(k=1, n, k!))", 0, SUMS),
        ("vector(20, n, sum(k=1, n, k!))", 1, SUMS),
        ("(Maxima) a(n) := coeff(expand((1+x)^(2*n)), x^n); makelist(a(n), n, 0, 12);", 0, CENTRAL),
        ("def a(n): return sum(factorial(k) for k in range(1, 2*n//2 + 1))\nprint([a(n) for n in range(9)])", 0, SUMS),
        ("a = lambda n: sum([factorial(k) for k in (1..n)])", 0, SUMS),
        ("a[0] = 1; a[n_] := a[n] = n a[n-1] + 1; Table[a[n], {n, 0, 20}]", 0, ARRANGEMENTS),
        ("a := proc(n) option remember; `if`(n<1, 1, n*a(n-1) + 1) end: seq(a(n), n=0..20);", 0, ARRANGEMENTS),
        ("[Binomial(2*n, n): n in [3..20]];", 3, CENTRAL),
    ],
)
def test_programs(text, start, terms):
    sequence = PRecursiveSequence(text)
    assert sequence[start:COUNT] == terms[start:COUNT]
    with pytest.raises((DFAsyError, IndexError)):
        sequence[start - 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Table[n!, {n, 0, 20, 2}]", "steps of 1"),
        ("Table[Binomial[n, k], {n, 0, 9}, {k, 0, n}]", "one index"),
        ("Table[n!, {n, 0, 20}]^2", "last command"),
        ("Differences[Table[n!, {n, 0, 20}]]", "last command"),
        ("Table[n!, {k, 0, 20}]", "'n' is not understood"),
        ("CoefficientList[Series[1/(2-x), {x, 1, 20}], x]", "CoefficientList"),
        ("Range[20]! CoefficientList[Series[1/(2-x), {x, 0, 20}], x]", "CoefficientList"),
        ("seq(coeff(series(1/(2-x), x=1, n+1), x, n), n=0..9)", "at 0"),
        ("a(n) = sum(k=0, n, if(k < 3, 1, k!))", "whole right side"),
        ("a(n) = if(n < 3, 1, n!) + 1", "whole right side"),
        ("a := n -> n!: seq(b(n), n=0..9)", "not an initial value"),
        ("a(n) = system(n); vector(9, n, a(n))", "no function or sequence system"),
    ],
)
def test_what_would_list_other_terms_is_refused(text, cause):
    with pytest.raises(DFAsyError, match=cause):
        PRecursiveSequence(text)


def test_a_listing_is_no_generating_function():
    with pytest.raises(InputError, match="lists terms"):
        PRecursiveSequence.from_generating_function("Table[x^2, {x, 0, 9}]")
    series = PRecursiveSequence.from_generating_function("Series[1/Sqrt[1-4x], {x, 0, 9}]")
    assert series[:COUNT] == CENTRAL[:COUNT]
