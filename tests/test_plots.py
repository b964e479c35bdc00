"""Pictures."""

import math
import sys

import pytest
from handmade import TRUE, exact, root, shapes, walks

from sage_dfasy import DFAsyError, Expansion
from sage_dfasy.output.plots import plot_singularities

pytest.importorskip("matplotlib")

PNG = b"\x89PNG"


def curves(axes):
    return {line.get_label(): line for line in axes.lines}


def test_the_true_error_is_drawn_under_the_bound():
    E = walks()
    top, bottom = E.plot(300).figure.axes
    bound, truth = curves(top)["proved bound"], curves(top)["true error"]
    assert (truth.get_xdata()[0], truth.get_xdata()[-1]) == (50, 300)
    assert bound.get_ydata()[0] == pytest.approx(math.log10(6.5 / 50**3 * math.pi / 4))
    total = 4 / 50 - 6 / 50**2 + 10.5 / 50**3
    relative = abs(float(E._source.term(50) / 4**50) - total / math.pi) / (4 / math.pi / 50)
    assert truth.get_ydata()[0] == pytest.approx(math.log10(relative))
    assert 0.98 < max(bottom.lines[-1].get_ydata()) <= 1


@pytest.mark.parametrize("E", [*(make() for make in TRUE[1:]), *map(shapes().get, ["zero", "only error", "extreme"])])
def test_every_kind_of_expansion_is_drawn(E):
    picture = E.plot(100)
    assert picture._repr_png_().startswith(PNG)
    assert ("proved bound" in curves(picture.figure.axes[0])) == (E.error is not None)


def test_a_stored_expansion_has_only_its_bound():
    top = Expansion.from_dict(walks().to_dict()).plot().figure.axes[0]
    assert list(curves(top)) == ["proved bound"] and "only the bound" in top.texts[0].get_text()


def test_saving(tmp_path):
    picture = walks().plot(100)
    picture.save(tmp_path / "a.png")
    picture.savefig(str(tmp_path / "a.svg"))
    assert (tmp_path / "a.png").read_bytes().startswith(PNG) and "<svg" in (tmp_path / "a.svg").read_text()
    with pytest.raises(DFAsyError, match=r"\.png"):
        picture.save(tmp_path / "a.txt")
    for stop in (50, 10**9, "a"):
        with pytest.raises(DFAsyError, match="stop"):
            walks().plot(stop)


def test_sage_displays_a_picture_as_an_image():
    from sage.repl.rich_output import get_display_manager
    from sage.repl.rich_output.backend_doctest import BackendDoctest

    manager = get_display_manager()
    previous = manager.switch_backend(BackendDoctest())
    try:
        _, rich = manager._rich_output_formatter(walks().plot(60), {})
    finally:
        manager.switch_backend(previous)
    assert rich.png.get().startswith(PNG)


def test_singular_points_are_marked_by_kind():
    kinds = ["dominant", "apparent", "ruled out", "undecided", "other"]
    points = [(exact(k), kind) for k, kind in enumerate(kinds, 1)] + [(root([1, 0, 1], 1j), "dominant")]
    axes = plot_singularities([*points, (exact(10**400), "other")]).figure.axes[0]
    assert [list(curves(axes)[kind].get_xdata()) for kind in kinds] == [[1, 0], [2], [3], [4], [5]]
    assert len({(line.get_marker(), line.get_color()) for line in map(curves(axes).get, kinds)}) == 5
    assert "1 more" in axes.texts[0].get_text()
    assert plot_singularities([])._repr_png_().startswith(PNG)


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(DFAsyError, match="pip install matplotlib"):
        walks().plot()
