"""The refusal that tells a false equation from one that is not understood."""

from ..errors import InputError


class Contradiction(InputError):
    """
    An equation is understood, and the terms contradict it. It ``is_doubtful`` if another reading was not understood.

    EXAMPLES::

        sage: from sage_dfasy.operators.contradictions import Contradiction
        sage: from sage_dfasy.reading.sources import read_recurrence
        sage: try:
        ....:     read_recurrence("a(n+1) = 2*a(n)", [1, 3], 0)
        ....: except Contradiction as contradiction:
        ....:     print(contradiction.is_doubtful)
        False
    """

    is_doubtful = False
