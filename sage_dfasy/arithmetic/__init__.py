"""
Numbers that every room shares: balls, decimals, algebraic numbers and embedded number fields.

In: Sage's rationals, polynomials and balls. Out: enclosures, and exact answers to comparisons.
"""
