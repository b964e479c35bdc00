"""
The recurrence method: Birkhoff's formal solutions, and a discrete Levinson theorem.

In: an ``ExactSequence``. Out: an ``Estimate``, from ``RecurrenceMethod.estimate``.

``gauge`` and ``formal`` find the formal solutions exactly, and ``basis`` orders them. ``recursion`` and ``blocks``
truncate them in balls. ``majorants`` and ``levinson`` bound the coordinates of the sequence in that basis, from terms
that ``leaps`` and ``true_solutions`` prepare, with parameters that ``costs``, ``planning`` and ``search`` choose.
``method`` puts the estimate together, ``hypergeometric`` gives it the constant of a recurrence of order one, and
``recessive`` looks beneath coefficients that may be zero.
"""
