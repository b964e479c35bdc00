"""Sums by columns have the values, and the errors, of their summands one by one."""

import random
from math import comb

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.closure import formulas as F
from sage_dfasy.closure.transcendental import terms_of
from sage_dfasy.closure.values import Values
from sage_dfasy.errors import DFAsyError, InputError
from sage_dfasy.syntax.trees import Node

N, K, J = map(F.name, "nkj")


def summation(variable, body, low, high):
    return Node("summation", variable.value, (body, low, high))


def linear(rng):
    slopes = [0, 1, 1, 1, -1, -1, 2] + [QQ(1) / 2] * (rng.random() < 0.3)
    return F.total(*(F.product(F.number(rng.choice(slopes)), part) for part in (N, K, F.number(3))))


def factor(rng, depth):
    kind = rng.randrange(10 if depth else 6)
    if kind < 2:
        return F.call(rng.choice(["binomial"] * 3 + ["pochhammer", "min", "max"]), linear(rng), linear(rng))
    if kind == 2:
        return F.call(rng.choice(["factorial"] * 3 + ["gamma", "floor", "abs"]), linear(rng))
    if kind == 3:
        return F.power(rng.choice([F.number(-2), F.number(0), K]), F.call("floor", linear(rng)))
    if kind == 4:
        return Node("truth", None, (Node("relation", (rng.choice(["<", ">=", "!="]),), (linear(rng), K)),))
    if kind == 5:
        return linear(rng)
    if kind == 6:
        return F.power(factor(rng, depth - 1), F.number(rng.choice([2, -1, 0])))
    return rng.choice([F.product, F.quotient, F.quotient, F.total])(factor(rng, depth - 1), factor(rng, depth - 1))


def outcome(compute):
    try:
        return terms_of(compute())
    except DFAsyError as error:
        return type(error), str(error)


@pytest.mark.parametrize("seed", range(400))
def test_a_sum_is_the_sum_of_its_summands(seed):
    rng = random.Random(seed)
    body, n, low = factor(rng, 3), rng.randrange(4, 14), rng.choice([-2, 0, 0, 1])
    whole = outcome(lambda: Values()(summation(K, body, F.number(low), N), {"n": n}))
    assert whole == outcome(lambda: sum((Values()(body, {"n": n, "k": k}) for k in range(low, n + 1)), QQ(0)))


def test_an_inner_sum_is_computed_once():
    inner = summation(J, F.power(F.call("binomial", K, J), F.number(3)), F.number(0), K)
    formula, values = summation(K, F.product(F.call("binomial", N, K), inner), F.number(0), N), Values()
    franel = [sum(comb(k, j) ** 3 for j in range(k + 1)) for k in range(300)]
    for n in range(300):  # afresh each time, that would be more summands than the limit allows
        assert values(formula, {"n": n}) == sum(comb(n, k) * franel[k] for k in range(n + 1))


def test_limits_hold_inside_a_sum():
    with pytest.raises(InputError, match="factorial"):
        Values()(summation(K, F.call("factorial", K), F.number(10**6), F.number(10**6 + 20)), {})
