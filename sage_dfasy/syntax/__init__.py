"""
Text becomes syntax trees. Nothing here knows what a formula means.

In: text in the notation of the OEIS, LaTeX, Maple, Mathematica or SymPy. Out: a ``Passage``, which holds the tree of
each formula, the words that join them, and warnings of the remarks that were left out.

``grammar.parse`` is the way in. It takes out the ``markup``, the ``remarks`` and the ``commands`` around a statement,
splits the rest into ``tokens``, and builds the ``trees``.
"""
