"""
Numerical analytic continuation of D-finite functions, by one of two engines.

In: a differential operator, a singular point and a path. Out: local bases, tail bounds and connection matrices.
The proofs are in chapter 5.
"""
