"""The names of functions in the OEIS, LaTeX, Maple, Mathematica, Sage and SymPy, and what each stands for."""

from __future__ import annotations

from ..syntax.binders import INTEGRALS, PRODUCTS, SUMS

# Spellings of the functions that ``closure.formulas`` has.
_STANDARD = {
    "factorial": "Factorial A000142",
    "factorial2": "Factorial2 doublefactorial double_factorial",
    "gamma": "Gamma GAMMA Γ",
    "floor": "Floor",
    "abs": "Abs",
    "fibonacci": "Fibonacci Fib fib A000045",
    "binomial": "Binomial binom comb C",
    "pochhammer": "Pochhammer rf RisingFactorial rising_factorial",
    "hypergeometric": "Hypergeometric hypergeom Hypergeom HypergeometricPFQ hyper pFq Ƒ",
    "exp": "Exp",
    "log": "Log ln",
    "min": "Min min_symbolic",
    "max": "Max max_symbolic",
    **{name: name.title() for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"arc{name}": f"Arc{name.title()} a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
}
STANDARD = {spelling: name for name, spellings in _STANDARD.items() for spelling in (name, *spellings.split())}

# The other functions, by their definitions. A factor n!/n! leaves a polynomial of negative degree undefined.
_DEFINED = {
    "sqrt Sqrt SQRT (x)": "x^(1/2)",
    "cbrt CubeRoot (x)": "x^(1/3)",
    "ceiling Ceiling ceil (x)": "-floor(-x)",
    "mod Mod (x, y)": "x - y*floor(x/y)",
    "Rational (x, y)": "x/y",
    "Power pow (x, y)": "x^y",
    "sec Sec (x)": "1/cos(x)",
    "csc Csc (x)": "1/sin(x)",
    "cot Cot (x)": "cos(x)/sin(x)",
    "sech Sech (x)": "1/cosh(x)",
    "csch Csch (x)": "1/sinh(x)",
    "coth Coth (x)": "cosh(x)/sinh(x)",
    "Quotient (x, y)": "floor(x/y)",
    "FallingFactorial FactorialPower ff falling_factorial (x, n)": "pochhammer(x - n + 1, n)",
    "Beta beta (x, y)": "gamma(x)*gamma(y)/gamma(x + y)",
    "Catalan CatalanNumber catalan catalan_number A000108 (n)": "(2*n)!/(n!*(n + 1)!)",
    "Lucas LucasL lucas A000032 (n)": "fibonacci(n - 1) + fibonacci(n + 1)",
    "harmonic Harmonic HarmonicNumber harmonic_number H (n)": "n!/n!*sum(1/k, k=1..n)",
    "harmonic Harmonic HarmonicNumber harmonic_number H (n, y)": "n!/n!*sum(1/k^y, k=1..n)",
    "subfactorial Subfactorial A000166 (n)": "n!*sum((-1)^k/k!, k=0..n)",
    "gamma Gamma GAMMA Γ gamma_inc uppergamma (n, x)": "(n - 1)!*exp(-x)*sum(x^k/k!, k=0..n-1)",
    "A000079 (n)": "2^n",
    "A000217 (n)": "n*(n + 1)/2",
    "A000984 (n)": "(2*n)!/n!^2",
    "A001147 (n)": "(2*n - 1)!!",
    "A001764 (n)": "(3*n)!/(n!*(2*n + 1)!)",
    "A002293 (n)": "(4*n)!/(n!*(3*n + 1)!)",
    "A001700 (n)": "(2*n + 1)!/(n!*(n + 1)!)",
    "A006882 (n)": "n!!",
    "A000165 (n)": "2^n*n!",
    "A000244 (n)": "3^n",
    "A000302 (n)": "4^n",
    "A000290 (n)": "n^2",
    "A007318 (n, y)": "binomial(n, y)",
    "A000085 (n)": "n!*sum(1/(2^k*k!*(n - 2*k)!), k=0..n/2)",
    "A000172 (n)": "n!/n!*sum(binomial(n, k)^3, k=0..n)",
    "A001850 (n)": "n!/n!*sum(binomial(n, k)*binomial(n + k, k), k=0..n)",
    "A002426 (n)": "n!/n!*sum(binomial(n, 2*k)*binomial(2*k, k), k=0..n/2)",
    "A006318 (n)": "n!/n!*sum(binomial(n + k, 2*k)*binomial(2*k, k)/(k + 1), k=0..n)",
    "A000522 (n)": "n!*sum(1/k!, k=0..n)",
    "A001006 (n)": "n!/n!*sum(binomial(n, 2*k)*binomial(2*k, k)/(k + 1), k=0..n/2)",
    "LegendreP legendre_P legendre pollegendre P (n, x)": (
        "n!/n!*sum(binomial(n, k)*binomial(n + k, k)*((x - 1)/2)^k, k=0..n)"
    ),
    "LaguerreL Laguerre laguerre pollaguerre (n, x)": "n!/n!*sum(binomial(n, k)*(-x)^k/k!, k=0..n)",
    "LaguerreL Laguerre gen_laguerre assoc_laguerre (n, y, x)": ("n!/n!*sum(binomial(n + y, n - k)*(-x)^k/k!, k=0..n)"),
    "HermiteH Hermite hermite polhermite (n, x)": "n!*sum((-1)^k*(2*x)^(n - 2*k)/(k!*(n - 2*k)!), k=0..n/2)",
    "GegenbauerC Gegenbauer gegenbauer ultraspherical (n, y, x)": (
        "n!/n!*sum((-1)^k*pochhammer(y, n - k)*(2*x)^(n - 2*k)/(k!*(n - 2*k)!), k=0..n/2)"
    ),
    "JacobiP jacobi_P jacobi (n, y, z, x)": (
        "n!/n!*sum(binomial(n + y, n - k)*binomial(n + z, k)*((x - 1)/2)^k*((x + 1)/2)^(n - k), k=0..n)"
    ),
    "ChebyshevT chebyshev_T chebyshevt (n, x)": "n!/n!*sum(binomial(n, 2*k)*(x^2 - 1)^k*x^(n - 2*k), k=0..n/2)",
    "ChebyshevU chebyshev_U chebyshevu (n, x)": (
        "(n + 1)!/(n + 1)!*sum((-1)^k*binomial(n - k, k)*(2*x)^(n - 2*k), k=0..n/2)"
    ),
    "KummerM hypergeometric_M (y, z, x)": "hypergeometric([y], [z], x)",
    "HypergeometricU KummerU hypergeometric_U (y, z, x)": "x^(-y)*hypergeometric([y, y - z + 1], [], -1/x)",
    "BesselI bessel_I besseli I (y, x)": "(x/2)^y/gamma(y + 1)*hypergeometric([], [y + 1], x^2/4)",
    "BesselJ bessel_J besselj J (y, x)": "(x/2)^y/gamma(y + 1)*hypergeometric([], [y + 1], -x^2/4)",
    "erf Erf (x)": "2*x/sqrt(pi)*hypergeometric([1/2], [3/2], -x^2)",
    "erfi Erfi (x)": "2*x/sqrt(pi)*hypergeometric([1/2], [3/2], x^2)",
    "erfc Erfc (x)": "1 - erf(x)",
    "elliptic_kc elliptic_k (x)": "pi/2*hypergeometric([1/2, 1/2], [1], x)",
    "elliptic_ec elliptic_e (x)": "pi/2*hypergeometric([-1/2, 1/2], [1], x)",
    "AGM agm ArithmeticGeometricMean (x, y)": "x/hypergeometric([1/2, 1/2], [1], 1 - y^2/x^2)",
    "Si SinIntegral sin_integral (x)": "x*hypergeometric([1/2], [3/2, 3/2], -x^2/4)",
    "Shi SinhIntegral sinh_integral (x)": "x*hypergeometric([1/2], [3/2, 3/2], x^2/4)",
    "polylog PolyLog (y, x)": "sum(x^k/k^y, k=1..oo)",
}
# For each name and number of arguments, the parameters and the text of the definition.
DEFINED = {
    (name, len(parameters)): (parameters, body)
    for head, body in _DEFINED.items()
    for parameters in [tuple(head[head.index("(") + 1 : -1].split(", "))]
    for name in head[: head.index("(")].split()
}
# The other meaning of a letter with two arguments, and how to say which is meant.
DOUBTFUL = {
    "P": ("FallingFactorial", "write LegendreP(n, x), or n!/(n - k)!"),
    "H": ("HermiteH", "write harmonic(n, r) or HermiteH(n, x)"),
}
# Maple's argument is the modulus, and Mathematica's is its square.
ELLIPTIC = {"EllipticK": "elliptic_kc", "EllipticE": "elliptic_ec"}

DERIVATIVES = frozenset(("diff", "Diff", "derivative", "Derivative", "deriv", "D"))
REVERSIONS = frozenset(
    (
        "Series_Reversion",
        "series_reversion",
        "SeriesReversion",
        "serreverse",
        "InverseSeries",
        "reversion",
        "Reversion",
        "Revert",
        "revert",
    )
)
COEFFICIENTS = frozenset(("coeff", "Coefficient", "SeriesCoefficient", "coeftayl", "polcoeff", "polcoef"))
TRUNCATIONS = frozenset(("series", "taylor", "Series"))
# Commands that change the form of a value, or its type.
IDENTITIES = frozenset(
    ("simplify", "Simplify", "FullSimplify", "FunctionExpand", "expand", "Expand", "normal", "Normal", "Together")
    + ("Integer", "ZZ", "QQ", "SR")
)
INFINITY = frozenset(("oo", "inf", "infinity", "Infinity", "infty"))

KNOWN = (
    frozenset().union(
        STANDARD,
        (name for name, _ in DEFINED),
        ELLIPTIC,
        DERIVATIVES,
        REVERSIONS,
        COEFFICIENTS,
        TRUNCATIONS,
        IDENTITIES,
        SUMS,
        PRODUCTS,
        INTEGRALS,
    )
    | {"range", "srange", "RootOf", "multinomial", "Multinomial"}
    | INFINITY
)
INDEXED = frozenset(
    ("P", "I", "J", "H", "LegendreP", "LaguerreL", "HermiteH", "GegenbauerC", "JacobiP", "ChebyshevT", "ChebyshevU")
    + ("BesselI", "BesselJ")
)
SERIES_VARIABLES = frozenset("xzt")
