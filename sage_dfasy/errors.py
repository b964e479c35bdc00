"""The exceptions and the warnings of the package."""

import sys
import warnings

from .interactive import render_refusal


class DFAsyError(Exception):
    r"""
    A refusal: bad input, or a case for which no bound can be proved.

    Bad input is also a ``ValueError``, an unsupported case also a ``NotImplementedError``.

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
    """The input is malformed, inconsistent, or past a limit."""


class UnsupportedError(DFAsyError, NotImplementedError):
    """A hypothesis of the method fails, or could not be verified."""


class PrecisionError(UnsupportedError):
    """Balls were too wide to go on. Callers retry with more precision."""


def warn(message: str) -> None:
    """Issue a warning that points at the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __name__.partition(".")[0]:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class _NoSuchTerm(InputError, IndexError):
    """An index before the start of the sequence."""
