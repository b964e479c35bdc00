"""The exceptions and the warnings of the package."""

import sys
import warnings

from .interactive import render_refusal


class DFAsyError(Exception):
    r"""
    A refusal: bad input, or a case for which no bound can be proved.

    Bad input is also a ``ValueError``, an unsupported case also a ``NotImplementedError``, and the end of the time
    given as ``seconds`` also a ``TimeoutError``.

    EXAMPLES::

        sage: from sage_dfasy import DFAsyError, PRecursiveSequence
        sage: try:
        ....:     PRecursiveSequence("a(n+2) = a(n+1) + a(n)", [0])
        ....: except DFAsyError as refusal:
        ....:     print(isinstance(refusal, ValueError))
        True
    """

    def _render_traceback_(self) -> list[str]:
        """IPython's hook: at the prompt and in notebooks, leave out the frames of the package."""
        return render_refusal(self)


class InputError(DFAsyError, ValueError):
    r"""
    The input is malformed, inconsistent, or past a limit.

    EXAMPLES::

        sage: from sage_dfasy import PRecursiveSequence
        sage: PRecursiveSequence("a(n+2) = a(n+1) + a(n)", [0])
        Traceback (most recent call last):
        ...
        InputError: ...
    """


class UnsupportedError(DFAsyError, NotImplementedError):
    r"""
    A hypothesis of the method fails, or could not be verified.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.catalan().prove("a(n^2) > 1")
        Traceback (most recent call last):
        ...
        UnsupportedError: the index of a term must grow linearly, as n + 1, 2*n and floor(n/2) do...
    """


class PrecisionError(UnsupportedError):
    r"""
    Balls were too wide to go on. Callers retry with more precision.

    EXAMPLES::

        sage: from sage_dfasy.arithmetic.decimals import full_disk
        sage: full_disk(RBF(1)/RBF(0))
        Traceback (most recent call last):
        ...
        PrecisionError: an unbounded ball has no decimal form
    """


class TimeLimitError(DFAsyError, TimeoutError):
    r"""
    The time given as ``seconds`` has run out. The sequence can still be used.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: catalog.apery().asymptotics(order=100, prec=10^5, seconds=1/10)
        Traceback (most recent call last):
        ...
        TimeLimitError: the time limit of 0.1 s was reached in the step "..."
    """


def warn(message: str) -> None:
    r"""
    Issue a warning that points at the user's own line.

    EXAMPLES::

        sage: from sage_dfasy.errors import warn
        sage: warn("the last term is not used")
        doctest:warning...
        UserWarning: the last term is not used
    """
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __name__.partition(".")[0]:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class _NoSuchTerm(InputError, IndexError):
    """An index before the start of the sequence."""
