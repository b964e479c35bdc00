"""
From generating functions, sums and diagonals to recurrences.

In: a formula, as ``formulas`` describes it. Out: a ``Derivation``, which holds an exact sequence and says whether its
recurrence is proved. The entries are ``terms.from_formula``, ``generating`` and ``diagonals``.
"""
