"""
What the user passes becomes exact data.

In: text, lists, symbolic equations and Ore operators. Out: a ``Reading`` of a sequence, from ``sources``, or a
``Claim``.
"""
