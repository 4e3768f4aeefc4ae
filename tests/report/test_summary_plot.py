import pytest
from matplotlib.figure import Figure

from shearpilot.report.drawing import png
from shearpilot.report.summary_plot import save_summary_plot, summary_figure
from shearpilot.results.report_data import open_report_data
from tests.report.fonts import needs_chinese_font
from tests.results.finished_runs import AWKWARD, imported, soil_curve, write_run


def figure_of(folder):
    with open_report_data(folder) as data:
        return summary_figure(data.results, data.curves, "")


def test_saves_a_png_whatever_the_name(tmp_path):
    path = save_summary_plot(write_run(tmp_path, about={"name": f"{AWKWARD} 砂\ud800", "source": "$\\bad$"}))
    assert path == tmp_path / "results.png"
    assert path.read_bytes().startswith(b"\x89PNG")


def test_peaks_are_named_by_their_basis_and_the_envelope_has_equal_scales(tmp_path):
    curves, envelope = figure_of(write_run(tmp_path)).axes
    findings = [text.get_text().split()[-1] for text in curves.texts[1::2]]
    assert findings == ["predicted", "predicted", "measured"]
    across, up = envelope.transData.transform((1, 1)) - envelope.transData.transform((0, 0))
    assert across == pytest.approx(up)


@pytest.mark.parametrize("finished", [0, 1, 3])
def test_no_curve_is_cut_off(tmp_path, finished):
    curves, _ = figure_of(write_run(tmp_path, finished=finished)).axes
    assert curves.get_ylim()[1] > curves.dataLim.y1 > 20


def test_labels_of_close_curves_do_not_overlap():
    curves = [soil_curve(100 + number) for number in range(12)]
    figure = summary_figure(imported(curves).results, dict(enumerate(curves, 1)), "")
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 12
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@needs_chinese_font
def test_a_chinese_name_is_drawn_with_its_own_letters():
    def drawn(name):
        figure = Figure(figsize=(1, 1))
        figure.text(0.1, 0.5, name, weight="bold")
        return png(figure, 50)

    assert drawn("中国") != drawn("建筑")  # Boxes would be alike.
