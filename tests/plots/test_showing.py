"""Pictures in files and in notebooks."""

import base64
import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from IPython.core.formatters import DisplayFormatter

from exacthorizon import Discount, InputError, Knapsack, plots

pytestmark = pytest.mark.filterwarnings("error")
PNG = b"\x89PNG"


@pytest.mark.parametrize("name", ["network", "tree", "capacity", "horizons", "rho_line", "rounding"])
def test_names_stay_text_and_nothing_is_clipped(name, tmp_path):
    problem = Knapsack([("$x^$<b>", 2, 1), ("_\n大\\$", 3, 2)], Discount(factor="1/2"))
    figure = getattr(plots, name)(problem, 3)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plots.save(figure, tmp_path / "picture.svg")
    texts = [text.text for text in ElementTree.parse(tmp_path / "picture.svg").iterfind(".//{*}text")]
    assert any("$x^$<b>" in text for text in texts)
    figure.draw_without_rendering()
    ink, page = figure.get_tightbbox(), figure.bbox_inches
    assert page.contains(ink.x0, ink.y0)
    assert page.contains(ink.x1, ink.y1)


@pytest.mark.parametrize(("suffix", "start"), [("png", PNG), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_saving_is_repeatable(suffix, start, tmp_path):
    paths = [tmp_path / "new" / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        plots.save(plots.tree("flat-demand", 4), path)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_a_failed_save_leaves_the_earlier_file(tmp_path):
    figure, path = plots.tree("flat-demand", 4), tmp_path / "picture.png"
    path.write_bytes(b"earlier")
    with pytest.raises(InputError, match=re.escape("must end in .png, .svg or .pdf")):
        plots.save(figure, tmp_path / "picture.jpg")
    with pytest.raises(InputError, match="goes through a file"):
        plots.save(figure, path / "picture.png")
    figure.text(0, 0, "$x^$")
    with pytest.raises(ValueError, match="x"):
        plots.save(figure, path)
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("picture.png", b"earlier")]


def test_a_picture_shows_in_jupyter_without_pyplot():
    code = (
        "import sys; from exacthorizon import plots; from IPython.core.formatters import DisplayFormatter\n"
        "shown, _ = DisplayFormatter().format(plots.tree('flat-demand', 4))\n"
        "print(sorted(shown), 'matplotlib.pyplot' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout == "['image/png', 'text/plain'] False\n"


def test_the_slider_redraws_and_reports_a_refusal():
    slider = plots.slider(plots.tree, "lots-tied", [1, 3, 99], kind="frontier")
    handle, message, image = slider._widget.children
    shown, _ = DisplayFormatter().format(slider)
    assert "application/vnd.jupyter.widget-view+json" in shown
    assert base64.b64decode(shown["image/png"]) == plots.tree("lots-tied", 3, "frontier")._repr_png_()
    handle.value = 0
    assert image.value == plots.tree("lots-tied", 1, "frontier")._repr_png_()
    handle.value = 2
    assert message.value.startswith("Not redrawn: the data end")


def test_the_slider_is_a_picture_without_ipywidgets(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    shown, _ = DisplayFormatter().format(plots.slider(plots.capacity, "flat-demand", 6))
    assert shown["text/plain"] == "<Slider from T = 1 to 6, at 4>"
    assert set(shown) == {"text/plain", "image/png"}
    with pytest.raises(InputError, match="a horizon to move"):
        plots.slider(plots.horizons, "flat-demand")
