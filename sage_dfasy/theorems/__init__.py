"""
An expansion arranged as a paper would state it: by residue class, with each constant in front of an exact series.

In: a ``BoundedExpansion``, and how it was computed. Out: a ``Statement``, from ``classes.statement_of``.
"""
