"""
Results as people and programs read them.

In: the plain data of expansions, claims and decisions. Out: text, LaTeX, JSON records, ``AsymptoticRing`` elements and
plots.

Whatever is printed is first built as a tree of ``formulas``. A notation is one printer of that tree: ``text``,
``latex``, ``symbolic``. JSON is in ``records``.
"""
