"""
Results as people and programs read them.

In: the plain data of expansions, claims and decisions. Out: text, LaTeX, JSON records, ``AsymptoticRing`` elements and
plots.
"""
