"""
The recurrence method: Birkhoff's formal solutions, and a discrete Levinson theorem.

In: an ``ExactSequence``. Out: an ``Estimate``, from ``RecurrenceMethod.estimate``.

``gauge`` and ``formal`` find the formal solutions exactly, ``blocks`` truncates them, ``majorants`` and ``levinson``
bound the coordinates of the sequence in that basis, and ``method`` chooses the parameters.
"""
