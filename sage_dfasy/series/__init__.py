"""
Asymptotic scales, and the one arithmetic of series with error bounds (docs/proofs/series.md).

In: growths, and exact or ball coefficients. Out: their sums, products and shifts, and bounds on what is left out.

- ``growth``, ``ratios``: the functions of the scale, and their quotients.
- ``power_series``, ``truncated``: the arithmetic, on formal series and on Taylor models.
- ``estimates``, ``families``: the long series and remainders that a method hands over.
- ``truncation``, ``absorption``: which terms are shown, and one bound for the others.
- ``expansions``, ``stirling``: the theorem that results, and its form without factorials.
"""
