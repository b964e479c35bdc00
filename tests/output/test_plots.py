"""Pictures."""

import math
import sys

import pytest

from sage_dfasy import DFAsyError, Expansion, PRecursiveSequence
from sage_dfasy.output.plots import plot_singularities
from tests.handmade import TRUE, exact, root, shapes, walks

pytest.importorskip("matplotlib")

PNG = b"\x89PNG"
CATALAN = PRecursiveSequence("(n+2)*a(n+1) = (4*n+2)*a(n)", [1])
GUESSED = PRecursiveSequence.guess(CATALAN[:30])


def curves(axes):
    return {line.get_label(): line for line in axes.lines}


def test_the_true_error_is_drawn_under_the_bound():
    E = walks()
    top, bottom = E.plot(300).figure.axes
    bound, truth = curves(top)["proved bound"], curves(top)["true error"]
    assert (truth.get_xdata()[0], truth.get_xdata()[-1]) == (50, 300)
    assert bound.get_ydata()[0] == pytest.approx(math.log10(6.5 / 50**3 * math.pi / 4))
    total = 4 / 50 - 6 / 50**2 + 10.5 / 50**3
    relative = abs(float(E._data.source.term(50) / 4**50) - total / math.pi) / (4 / math.pi / 50)
    assert truth.get_ydata()[0] == pytest.approx(math.log10(relative))
    assert 0.98 < max(bottom.lines[-1].get_ydata()) <= 1


@pytest.mark.parametrize("E", [*(make() for make in TRUE[1:]), *map(shapes().get, ["zero", "only error", "extreme"])])
def test_every_kind_of_expansion_is_drawn(E):
    picture = E.plot(100)
    assert picture._repr_png_().startswith(PNG)
    assert ("proved bound" in curves(picture.figure.axes[0])) == (E.error is not None)


def test_a_record_without_its_sequence_has_only_its_bound():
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


def test_a_record_with_its_sequence_has_the_true_error():
    E = CATALAN.asymptotics()
    ours, theirs = (curves(F.plot(50).figure.axes[0])["true error"] for F in (E, Expansion.from_dict(E.to_dict())))
    assert list(theirs.get_ydata()) == pytest.approx(list(ours.get_ydata()))


def test_pictures_state_assumptions():
    E = GUESSED.asymptotics()
    for picture in (E.plot(50), GUESSED.plot_singularities()):
        assert "guessed" in repr(picture) and "guessed" in picture.figure.texts[0].get_text()
    assert "proved bound" not in curves(E.plot(50).figure.axes[0]) and not CATALAN.plot_singularities().figure.texts
    assert Expansion.from_dict(E.to_dict() | {"assumptions": ["$\\bad$ " * 9999]}).plot(50)._repr_png_().startswith(PNG)


@pytest.mark.parametrize("size", ["1/3", "3/103", "1/3000000000007", "123456789"])
@pytest.mark.parametrize("assumptions", [(), GUESSED.assumptions * 5])
def test_nothing_is_clipped(size, assumptions):
    figure = plot_singularities([(exact(size), "dominant"), (exact(size) * -3, "undecided")], assumptions).figure
    figure.canvas.draw()
    drawn, (width, height) = figure.get_tightbbox(figure.canvas.get_renderer()), figure.get_size_inches()
    assert 0 <= drawn.x0 < drawn.x1 <= width and 0 <= drawn.y0 < drawn.y1 <= height


def test_options():
    figure = walks().plot(60, figsize=4, title="Walks").figure
    assert list(figure.get_size_inches()) == [4, 3] and figure.axes[0].get_title() == "Walks"
    for options in ({"figsize": "big"}, {"color": "red"}):
        with pytest.raises(DFAsyError, match="figsize"):
            walks().plot(60, **options)


def test_pictures_are_sage_graphics(tmp_path):
    sage_plot = pytest.importorskip("sage.plot.all")
    E, mark = GUESSED.asymptotics(), sage_plot.point((100, 1e-4))
    assert sage_plot.plot(E, 200)._repr_png_() == E.plot(200)._repr_png_()
    for total in (sage_plot.plot(E) + mark, mark + E.plot()):
        assert total._extra_kwds["scale"] == "loglog" and "guessed" in total.description()
        bound = next(part for part in total if "Line" in repr(part))
        assert bound[0] == pytest.approx((10, float(E.error.constant / E.terms[0].coefficient) / 1000))
        assert total.get_minmax_data()["ymax"] < 0.01
        total.save(str(tmp_path / "sum.png"))
        assert (tmp_path / "sum.png").read_bytes().startswith(PNG)


@pytest.mark.parametrize("n0", [10**9, 10**18])
def test_a_late_expansion_is_drawn_without_its_terms(n0, tmp_path):
    picture = PRecursiveSequence("a(n) = n*a(n-1) + (-1)^n", [1]).asymptotics(n0=n0).plot()
    picture.save(tmp_path / "late.png")
    assert list(curves(picture.figure.axes[0])) == ["proved bound"]
