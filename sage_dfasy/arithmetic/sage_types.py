"""
Names for Sage's objects in annotations. Sage has no annotations, so ``sage_types.pyi`` describes them to mypy.

Other rooms import the names from ``balls``. At run time they all mean ``Any``: subscript them only in annotations.
"""

from typing import Any

Ball = RealBall = AnyBall = Rational = Number = Polynomial = Matrix = Any
Ring = ComplexBallField = RealBallField = NumberField = PolynomialRing = Any
