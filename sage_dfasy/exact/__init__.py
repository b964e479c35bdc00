"""
Exact constants, such as ``sqrt(2*pi)`` or ``e - 1``, and proofs that two of them are equal (docs/proofs/constants.md).

In: algebraic numbers, and formulas without a variable. Out: an ``ExactNumber``, which has a ball at any precision.

- ``generators``, ``numbers``: the ring.
- ``elementary``, ``special``: its functions.
- ``identities``: the test for zero.
- ``evaluation``: the value of a formula, as an exact number or as a ball.
"""
