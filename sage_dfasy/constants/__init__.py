"""
Closed forms of coefficients. They are for people to read, and never enter a bound.

In: a term, and how it was computed. Out: a ``Constant``, proved or conjectured, from ``coefficients.closed_form``.
It holds a ``Product`` of powers of atoms, which ``output.closed_forms`` writes.
"""

from functools import partial

from ..pickles import former_name

__getattr__ = partial(former_name, __name__)
