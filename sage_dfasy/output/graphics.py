"""Pictures that are Sage graphics too. Only a Sage that has ``sage.plot`` imports this."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.plot.graphics import Graphics
from sage.plot.line import line
from sage.plot.point import point
from sage.plot.text import Text, text

from .pictures import Layer, Picture, caption


class _Caption(Text):
    """Text above the frame. A title would be replaced by that of another summand."""

    def __init__(self, assumptions: Sequence[str], extent: dict[str, float]) -> None:
        place = {"axis_coords": True, "horizontal_alignment": "left", "vertical_alignment": "bottom"}
        (model,) = text(caption(assumptions), (0, 1.03), color="black", fontsize=8, **place)
        super().__init__(model.string, (model.x, model.y), model.options())
        self._extent = extent

    def get_minmax_data(self) -> dict[str, float]:
        """Sage would take the place in the frame for a point of the data."""
        return self._extent


class GraphicsPicture(Picture, Graphics):
    """It displays and saves its own figure. In a sum, or an array of graphics, it stands for its layers."""

    _extra_kwds: dict[str, Any]

    def __init__(
        self, figure: Any, subject: str, assumptions: Sequence[str], layers: Sequence[Layer], options: dict[str, Any]
    ) -> None:
        Graphics.__init__(self)
        Picture.__init__(self, figure, subject, assumptions)
        parts = [_drawn(layer) for layer in layers if layer.points]
        for part in parts:
            for primitive in part:
                self.add_primitive(primitive)
        if assumptions:
            self.add_primitive(_Caption(assumptions, _extent(layers)))
        self.legend(any(layer.label and layer.points for layer in layers))
        self.set_legend_options(font_weight="normal")  # the default font lacks the weight that Sage asks for
        self.set_aspect_ratio(options.pop("aspect_ratio", "automatic"))
        self._set_extra_kwds({"frame": True, "axes": False, **options})

    def _set_extra_kwds(self, kwds: dict[str, Any]) -> None:
        """Sage's ``plot`` replaces the options with its own, which would lose the scale."""
        self._extra_kwds = {**kwds, **self._extra_kwds}


def _extent(layers: Sequence[Layer]) -> dict[str, float]:
    xs, ys = zip(*([pair for layer in layers for pair in layer.points] or [(0.0, 0.0)]))
    return {"xmin": min(xs), "xmax": max(xs), "ymin": min(ys), "ymax": max(ys)}


def _drawn(layer: Layer) -> Any:
    style = {"color": layer.color, "legend_label": layer.label}
    if layer.marker is None:
        return line(layer.points, **style)
    return point(layer.points, marker=layer.marker, size=12 if layer.marker == "." else 50, **style)
