"""A matplotlib figure that displays itself in notebooks and at the Sage prompt."""

from __future__ import annotations

import io
import os
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage.structure.sage_object import SageObject

from ..analysis.assumptions import clause
from ..errors import InputError, UnsupportedError
from .formulas import printable

_CAPTION_WIDTH = 85  # characters
_CAPTION_LINES = 4


class Layer(NamedTuple):
    """A curve, or with a ``marker`` a set of points."""

    points: list[tuple[float, float]]
    color: str
    label: str | None
    marker: str | None = None


def caption(assumptions: Sequence[str]) -> str:
    """State assumptions in a few lines, which matplotlib will not read as formulas."""
    sentence = printable("Assuming, without proof: " + "; ".join(assumptions))[: 2 * _CAPTION_WIDTH * _CAPTION_LINES]
    return textwrap.fill(sentence, _CAPTION_WIDTH, max_lines=_CAPTION_LINES, placeholder=" ...").replace("$", r"\$")


def new_figure(width: float, height: float) -> Any:
    """Return a figure that pyplot, with its global state, knows nothing of."""
    try:
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure
    except ImportError as missing:
        raise UnsupportedError("plots need matplotlib: install it with `pip install matplotlib`") from missing
    figure = Figure(figsize=(width, height), dpi=100, constrained_layout=True)
    FigureCanvasAgg(figure)
    return figure


class Picture(SageObject):
    """
    A plot. ``figure`` is the matplotlib figure, which may be changed before saving.

    EXAMPLES::

        sage: from sage_dfasy.output.pictures import Picture, new_figure
        sage: Picture(new_figure(4, 3), "nothing", ["a guess"])  # optional - matplotlib
        Picture of nothing, assuming without proof: a guess
    """

    def __init__(self, figure: Any, subject: str, assumptions: Sequence[str] = ()) -> None:
        self.figure = figure
        self._subject = subject + printable(clause(assumptions))

    def _repr_(self) -> str:
        return f"Picture of {self._subject}"

    def save(self, filename: Any, **options: Any) -> None:
        """
        Write the picture to a file, in the format that its extension names: ``.png``, ``.pdf``, ``.svg`` and others.

        The options are those of matplotlib's ``savefig``.
        """
        if isinstance(filename, (str, os.PathLike)) and "format" not in options:
            known = sorted(self.figure.canvas.get_supported_filetypes())
            if os.path.splitext(filename)[1][1:].lower() not in known:
                raise InputError(f"the name of a picture must end in one of .{', .'.join(known)}: {str(filename)!r}")
        self.figure.savefig(filename, **options)

    savefig = save

    def show(self) -> None:
        """Display the picture now."""
        from sage.repl.rich_output import get_display_manager

        manager = get_display_manager()
        if manager.types.OutputImagePng in manager.supported_output():
            manager.display_immediately(self)
        else:
            from IPython.display import display

            display(self)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.figure.savefig(buffer, format="png")
        return buffer.getvalue()

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        image = display_manager.types.OutputImagePng
        if display_manager.preferences.graphics == "disable" or image not in display_manager.supported_output():
            return None
        return image(self._repr_png_())
