"""The pictures of `envelope`, `fit` and `bearing`."""

import os
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from shearpilot.core.errors import InputError
from shearpilot.record.folder import RECORD, SUMMARY_PLOT
from shearpilot.report.analysis_plots.bearing import bearing_figure
from shearpilot.report.analysis_plots.envelope import envelope_figure
from shearpilot.report.analysis_plots.fit import fit_figure
from shearpilot.report.drawing import png
from shearpilot.report.saving import replace_file

__all__ = ["bearing_figure", "envelope_figure", "fit_figure", "save_plot"]

DOTS_PER_INCH = 130


def save_plot(figure: Figure, path: Path, inputs: Sequence[Path] = ()) -> None:
    is_a_runs_own = path.name == SUMMARY_PLOT and path.with_name(RECORD).exists()
    if is_a_runs_own or os.path.realpath(path) in map(os.path.realpath, inputs):
        raise InputError(
            f"--plot {path}: that would overwrite an input or a run's picture. Choose another name."
        )
    replace_file(path, png(figure, DOTS_PER_INCH))
