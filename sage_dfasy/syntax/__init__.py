"""
Text becomes syntax trees. Nothing here knows what a formula means.

In: text in the notation of the OEIS, LaTeX, Maple, Mathematica or SymPy. Out: a ``Passage``, which holds the tree of
each formula, the words that join them, and warnings of the remarks that were left out.
"""
