"""
Asymptotic scales, and series with error bounds.

In: growths and ball coefficients. Out: their sums, products and shifts, and bounds on what is left out of them.
"""
