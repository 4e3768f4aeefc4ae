"""The look that the plots share."""

import io
import warnings
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from shearpilot.messages.languages import current_language
from shearpilot.report.fonts import FAMILY, fonts_for, for_plots
from shearpilot.soil.envelope import Envelope

INK = "#1c2733"
MUTED = "#66727f"
GRID = "#e6eaee"
ALERT = "#b3261e"
RESIDUAL_COLOUR = "#7a4a21"
_STAGE_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#a8559b",
    "#b58900",
    "#3f9fd6",
)  # safe for colour blindness

MEASURED: dict[str, Any] = {"marker": "o", "markersize": 7.5, "markeredgecolor": "white", "linestyle": ""}
PREDICTED: dict[str, Any] = {
    "marker": "D",
    "markersize": 6.5,
    "markerfacecolor": "white",
    "markeredgewidth": 1.7,
    "linestyle": "",
}
STOP: dict[str, Any] = {"marker": "s", "markersize": 6, "markeredgecolor": "white", "linestyle": ""}
RECORDED: dict[str, Any] = {"marker": "x", "markersize": 6.5, "markeredgewidth": 1.4, "linestyle": ""}
RESIDUAL: dict[str, Any] = {"marker": "v", "markersize": 7, "markeredgecolor": "white", "linestyle": ""}


class _LocalNumbers(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return current_language().number(super().__call__(x, pos))


def stage_colour(stage: int) -> str:
    if stage <= len(_STAGE_COLOURS):
        return _STAGE_COLOURS[stage - 1]
    return to_hex(colormaps["tab20b"](stage * 7 % 20))


def style_axes(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set_xlabel(x_label, color=INK, fontsize=9.5)
    axes.set_ylabel(y_label, color=INK, fontsize=9.5)
    axes.tick_params(which="both", color=MUTED, labelcolor=MUTED, labelsize=8.5)
    axes.grid(color=GRID, linewidth=0.8)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(_LocalNumbers())
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)


def key(label: str, colour: str = MUTED, **style: Any) -> Line2D:
    """An entry for a legend."""
    return Line2D([], [], label=label, color=colour, **style)


def error_bar(value: float, interval: tuple[float, float] | None, scale: float) -> list[list[float]]:
    low, high = interval or (value, value)
    return [[max(value - low, 0) * scale], [max(high - value, 0) * scale]]


def draw_line(axes: Axes, envelope: Envelope, end_kpa: float, scale: float = 1, **style: Any) -> list[Line2D]:
    """From no normal stress to `end_kpa`."""
    shear = [envelope.strength_kpa(normal_kpa) * scale for normal_kpa in (0, end_kpa)]
    return axes.plot([0, end_kpa * scale], shear, **style)


def say_empty(axes: Axes, message: str) -> None:
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", color=MUTED, fontsize=10)


def png(figure: Figure, dots_per_inch: int) -> bytes:
    """A letter that no font has is drawn as a box here. A document with it is refused when it is set."""
    for text in figure.findobj(Text):
        if fallbacks := fonts_for(text.get_text()):
            text.set_fontfamily([FAMILY, *map(for_plots, fallbacks)])
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(picture, format="png", dpi=dots_per_inch, facecolor="white")
    return picture.getvalue()
