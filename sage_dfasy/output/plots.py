"""Pictures of the error of an expansion, and of singular points. They illustrate, and prove nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from ..arithmetic.algebraic import Algebraic
from ..arithmetic.balls import AnyBall, log2, to_complex
from ..errors import InputError
from ..series.expansions import BoundedExpansion, Source
from .pictures import Layer, Picture, caption, new_figure

MAX_SPAN = 100_000
_SAMPLES = 120
_LAST_MEASURED = 1_000_000  # an expansion that starts later is drawn without its terms
_BOUND, _TRUTH, _QUIET = "#D55E00", "#0072B2", "#777777"  # safe for colour-blind readers

_KINDS: dict[str, dict[str, Any]] = {
    "dominant": {"marker": "o", "color": _BOUND, "markersize": 9},
    "undecided": {"marker": "D", "color": "#CC79A7", "markersize": 7},
    "other": {"marker": "o", "color": _TRUTH, "markersize": 6},
    "apparent": {"marker": "s", "color": "#009E73", "markersize": 8, "markerfacecolor": "none"},
    "ruled out": {"marker": "x", "color": _QUIET, "markersize": 8},
}


class Sample(NamedTuple):
    """Decimal logarithms at one index, relative to the largest term. ``None`` stands for zero or unknown."""

    n: int
    bound: float | None
    truth: float | None


def _new_picture(
    figure: Any, subject: str, assumptions: Sequence[str], layers: Sequence[Layer], **options: Any
) -> Picture:
    """Wrap a figure. Where Sage has graphics, the picture is one too, of ``layers`` shown with ``options``."""
    if assumptions:
        figure.suptitle(caption(assumptions), fontsize=8)
    if find_spec("sage.plot") is None or find_spec("sage.plot.graphics") is None:
        return Picture(figure, subject, assumptions)
    from .graphics import GraphicsPicture

    return GraphicsPicture(figure, subject, assumptions, layers, options)


def _log10(ball: AnyBall) -> float | None:
    return None if ball.contains_zero() else log2(ball) * math.log10(2)


def _indices(start: int, stop: int) -> list[int]:
    """Return pairs of neighbours, so that both parities show, evenly spread on a logarithmic axis."""
    spread = [round(start * (stop / start) ** (k / _SAMPLES)) for k in range(1, _SAMPLES)]
    return sorted(n for n in {start, stop, *spread, *(n + 1 for n in spread)} if start <= n <= stop)


def _source(expansion: BoundedExpansion) -> Source | None:
    return expansion.source if expansion.valid_from <= _LAST_MEASURED else None


def samples(expansion: BoundedExpansion, start: int, stop: int) -> list[Sample]:
    """Measure the bound and the true error. An error that the width of the coefficients hides is left out."""
    error, prec = expansion.error, expansion.prec + 64
    parts = [part for part in (*expansion.terms, error) if part is not None]
    leader = next((term for term in expansion.terms if not term.coefficient.contains_zero()), None)
    source = _source(expansion)
    exact = None if source is None else source.balls(start, stop + 1, prec)
    result = []
    for n in _indices(start, stop):
        size = abs(leader.coefficient * leader.growth(n, 53)) if leader else abs(parts[0].growth(n, 53)) if parts else 1
        gap = None if exact is None else (exact[n - start] - expansion.sum(n, prec)) / size
        result.append(
            Sample(
                n,
                None if error is None else _log10(expansion.bound(n) / size),
                None if gap is None or abs(gap).accuracy() < 5 else _log10(gap),
            )
        )
    return result


def _range(expansion: BoundedExpansion, stop: int | None) -> tuple[int, int]:
    start = max(expansion.valid_from, 2 if any(term.growth.log for term in expansion.terms) else 1)
    is_late = start > _LAST_MEASURED  # no term is computed, and floats could not tell close indices apart
    last = 5 * start if is_late else start + MAX_SPAN
    if stop is None:
        stop = last if is_late else min(max(1000, 10 * start), start + 3000)
    if not start < stop <= last:
        raise InputError(f"stop must be between {start + 1} and {last}")
    return start, stop


def _remark(expansion: BoundedExpansion, points: list[Sample]) -> str:
    if expansion.error is None:
        return "The sum is exact: there is no error."
    if _source(expansion) is None:
        return "The exact terms are not at hand, so only the bound is drawn."
    if points[-1].truth is None and points[-2].truth is None:
        return "Where points are missing, the error is zero\nor finer than the coefficients (raise prec)."
    return ""


def plot_error(expansion: BoundedExpansion, stop: int | None = None) -> Picture:
    """
    Draw the true error and its bound, and below them their ratio, up to the index ``stop``.

    EXAMPLES::

        sage: from sage_dfasy import catalog
        sage: from sage_dfasy.output.plots import plot_error
        sage: plot_error(catalog.catalan().asymptotics(n0=50)._data, 200)  # optional - matplotlib
        Picture of the true error and its bound for 50 <= n <= 200
    """
    start, stop = _range(expansion, stop)
    figure = new_figure(6.4, 4.8)
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    points = samples(expansion, start, stop)
    bounded = [point for point in points if point.bound is not None]
    measured = [(n, truth, bound) for n, bound, truth in points if truth is not None and bound is not None]
    top, bottom = figure.subplots(2, 1, sharex=True, gridspec_kw={"height_ratios": [2, 1]})
    dots = {"color": _TRUTH, "marker": ".", "markersize": 4, "linestyle": "none"}
    label = "conditional bound" if expansion.assumptions else "proved bound"
    if bounded:
        top.plot([point.n for point in bounded], [point.bound for point in bounded], color=_BOUND, label=label)
        bottom.axhline(1, color=_BOUND)
    if measured:
        indices = [n for n, _, _ in measured]
        top.plot(indices, [truth for _, truth, _ in measured], label="true error", **dots)
        bottom.plot(indices, [10 ** min(truth - bound, 300) for _, truth, bound in measured], **dots)
    if bounded:
        top.legend(frameon=False, loc="upper right")
    # The values are logarithms already: the errors themselves may not fit in a float.
    top.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    top.yaxis.set_major_formatter(FuncFormatter(_power_of_ten))
    top.text(0.02, 0.04, _remark(expansion, points), transform=top.transAxes, color=_QUIET, fontsize=9)
    top.set_ylabel("error / largest term")
    bottom.set(xscale="log", xlim=(start, stop), xlabel="$n$", ylabel="error / bound")
    bottom.set_ylim(0, max(1.1, bottom.get_ylim()[1]))
    _label_indices(bottom, start, stop)
    for axes in (top, bottom):
        axes.grid(alpha=0.25)
    layers = [
        Layer([(n, bound) for n, bound, _ in points if bound is not None], _BOUND, label),
        Layer([(n, truth) for n, truth, _ in measured], _TRUTH, "true error", "."),
    ]
    scale, height = "semilogx", "log10(error / largest term)"
    if bounded and all(abs(y) < 300 for layer in layers for _, y in layer.points):
        layers = [layer._replace(points=[(n, 10**y) for n, y in layer.points]) for layer in layers]
        scale, height = "loglog", "error / largest term"
    subject = f"the true error and its bound for {start} <= n <= {stop}"
    axes = {"scale": scale, "axes_labels": ["$n$", height], "axes_labels_size": 1} if bounded else {}
    return _new_picture(figure, subject, expansion.assumptions, layers, **axes)


def restyled(picture: Picture, options: dict[str, Any]) -> Picture:
    """
    Apply the options of Sage's ``plot`` that make sense for a finished figure.

    EXAMPLES::

        sage: from sage_dfasy.output.plots import plot_singularities, restyled
        sage: restyled(plot_singularities([]), {"figsize": 8}).figure  # optional - matplotlib
        <Figure size 800x600 with 1 Axes>
    """
    for name, value in options.items():
        if name == "show":  # Sage's plot passes it on, and then acts on it itself
            continue
        if name not in ("figsize", "title"):
            raise InputError(f"plot takes the options figsize and title, not {name}; change picture.figure instead")
        if name == "title":
            picture.figure.axes[0].set_title(str(value))
            continue
        try:
            width, height = map(float, value if isinstance(value, (list, tuple)) else (value, value * 3 / 4))
        except (TypeError, ValueError):
            width = height = 0
        if not (1 <= width <= 100 and 1 <= height <= 100):
            raise InputError("figsize must be a width, or a width and a height, of 1 to 100 inches")
        picture.figure.set_size_inches(width, height)
    return picture


def _power_of_ten(exponent: float, _: Any) -> str:
    return f"$10^{{{exponent + 0:g}}}$"


def _label_indices(axes: Any, start: int, stop: int) -> None:
    round_numbers = [digit * 10**place for place in range(len(str(stop))) for digit in (1, 2, 5)]
    ticks = [n for n in round_numbers if start <= n <= stop]
    ticks = ticks if len(ticks) > 2 else [start, stop]
    axes.minorticks_off()
    axes.set_xticks(ticks)
    axes.set_xticklabels([str(n) for n in ticks])


def plot_singularities(points: Sequence[tuple[Algebraic, str]], assumptions: Sequence[str] = ()) -> Picture:
    """
    Draw singular points in the complex plane, each with its kind, and the circle through the dominant ones.

    Points that lie far beyond the circle would squeeze the rest, so they are only counted.

    EXAMPLES::

        sage: from sage_dfasy.output.plots import Algebraic, plot_singularities
        sage: plot_singularities([(Algebraic.of(1/4), "dominant")])  # optional - matplotlib
        Picture of 1 singular point
    """
    # The layout clips labels unless the square is as tall as the figure allows, with the legend beside it.
    figure = new_figure(7.8, 4.8)
    axes, layers = figure.subplots(), []
    located = [(to_complex(point.ball(64)), kind) for point, kind in points]
    sizes = [abs(z) for z, kind in located if kind == "dominant" and 1e-250 < abs(z) < 1e250]
    others = [abs(z) for z, _ in located if 1e-250 < abs(z) < 1e250]
    unit = min(sizes or others or [1.0])
    shown = [(z, kind) for z, kind in located if abs(z) <= 50 * unit]
    reach = 1.2 * max([unit, *(abs(z) for z, _ in shown)])
    axes.axhline(0, color=_QUIET, linewidth=0.5)
    axes.axvline(0, color=_QUIET, linewidth=0.5)
    if sizes:
        angles = [math.tau * k / 200 for k in range(201)]
        circle = [unit * math.cos(t) for t in angles], [unit * math.sin(t) for t in angles]
        axes.plot(*circle, color=_BOUND, linestyle="--", linewidth=0.8, label=f"$|z| = {unit:.6g}$")
        layers.append(Layer(list(zip(*circle)), _BOUND, None))
    for kind, style in _KINDS.items():
        chosen = [z for z, found in shown if found == kind]
        if chosen:
            axes.plot([z.real for z in chosen], [z.imag for z in chosen], linestyle="none", label=kind, **style)
            layers.append(Layer([(z.real, z.imag) for z in chosen], style["color"], kind, style["marker"]))
    if shown:
        axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    if not located or len(shown) < len(located):
        remark = f"Far outside the picture: {len(located) - len(shown)} more." if located else "No singular points."
        axes.text(0.02, 0.02, remark, transform=axes.transAxes, color=_QUIET, fontsize=9)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="Re $z$", ylabel="Im $z$")
    subject = f"{len(located)} singular point{'s' * (len(located) != 1)}"
    labels = ["Re $z$", "Im $z$"]
    return _new_picture(figure, subject, assumptions, layers, aspect_ratio=1, axes_labels=labels, axes_labels_size=1)
