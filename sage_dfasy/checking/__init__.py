"""
Published formulas.

In: a line of text, and a sequence. Out: a ``Judgement``, from ``asymptotics`` or ``definitions``.
"""
