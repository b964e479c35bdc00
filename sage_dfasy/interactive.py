"""What Sage's prompt and Jupyter show of the package: signatures under ``?``, and refusals."""

from __future__ import annotations

import inspect
import traceback
from collections.abc import Iterable
from functools import partial
from types import TracebackType
from typing import Any


def declare_signatures(public: Iterable[Any]) -> None:
    r"""
    Tell Sage the signatures of these functions, and of the methods of these classes.

    Left to itself, Sage takes keyword-only parameters for positional ones, and gives the defaults to the wrong names.

    EXAMPLES::

        sage: from sage_dfasy.interactive import declare_signatures
        sage: from sage_dfasy import Proof
        sage: declare_signatures([Proof])
        sage: Proof.verify._sage_argspec_().kwonlyargs
        ['others']
    """
    for item in public:
        owners = [base for base in item.__mro__ if _is_ours(base.__module__)] if inspect.isclass(item) else []
        for member in [item, *(member for owner in owners for member in vars(owner).values())]:
            function = getattr(member, "__func__", member)  # of a class method or a static one
            if inspect.isfunction(function) and _is_ours(function.__module__):
                vars(function)["_sage_argspec_"] = partial(_argspec, function)


def _argspec(function: Any) -> inspect.FullArgSpec:
    return inspect.getfullargspec(inspect.unwrap(function))._replace(annotations={})


def _is_ours(module: str | None) -> bool:
    return (module or "").partition(".")[0] == __name__.partition(".")[0]


def render_refusal(refusal: BaseException) -> list[str]:
    r"""
    Return IPython's traceback, cut where the user's code calls the package.

    EXAMPLES::

        sage: from sage_dfasy.interactive import render_refusal
        sage: print(render_refusal(ValueError("too few terms"))[-1])
        ...ValueError...: too few terms
    """
    from IPython.core.getipython import get_ipython

    shell = get_ipython()
    if shell is None:
        return traceback.format_exception_only(refusal)
    name = next(kind.__name__ for kind in type(refusal).__mro__ if not kind.__name__.startswith("_"))
    # A copy without causes, whose frames IPython would print too. The refusal stays whole, for %debug.
    shown = type(name, (Exception,), {})(str(refusal))
    vars(shown).update(vars(refusal))
    return list(shell.InteractiveTB.structured_traceback(type(shown), shown, _callers(refusal.__traceback__)))


def _callers(entry: TracebackType | None) -> TracebackType | None:
    """Copy a traceback up to its first frame in the package."""
    entries = []
    while entry is not None and not _is_ours(entry.tb_frame.f_globals.get("__name__")):
        entries.append(entry)
        entry = entry.tb_next
    copy = None
    for entry in reversed(entries):
        copy = TracebackType(copy, entry.tb_frame, entry.tb_lasti, entry.tb_lineno)
    return copy
