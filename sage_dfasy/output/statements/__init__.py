"""
A ``Statement`` as a paper, the OEIS or Sage's symbolic ring would have it.

``names`` hands out letters and defines them, ``monomials`` finds the shortest way to write a constant times a growth,
``blocks`` and ``theorems`` write the whole, and ``lines`` breaks it to fit a page.
"""
