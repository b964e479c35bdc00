"""
Inequalities for all ``n``.

In: a ``Claim``, and an ``Analysis`` of each sequence in it. Out: a ``Decision``, from ``driver.prove``.
"""

from functools import partial

from ..pickles import former_name

__getattr__ = partial(former_name, __name__)
