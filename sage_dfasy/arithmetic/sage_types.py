"""
Names for Sage's objects in annotations. Sage has no annotations, so ``sage_types.pyi`` describes them to mypy.

At run time the names are placeholders: subscript them only inside annotations.
"""

from typing import Any

Ball = RealBall = AnyBall = Rational = Number = Polynomial = Matrix = Any
Ring = ComplexBallField = RealBallField = NumberField = PolynomialRing = Any
