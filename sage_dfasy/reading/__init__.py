"""
What the user passes becomes exact data.

In: text, lists, symbolic equations and Ore operators. Out: a ``Reading`` of a sequence, from ``sources``; a ``Claim``,
from ``claims``; or an exact number, from ``numbers``. What cannot be read is refused with its cause.

Text and symbolic equations arrive as syntax trees, which ``evaluation`` expands into ``forms``. Every notation then
gives the equation as the user stated it, and ``recurrences`` or ``odes`` finds the sequence that it defines.
"""
