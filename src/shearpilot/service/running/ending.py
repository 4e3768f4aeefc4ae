"""What is done once the rig is safe: the results are stored, the record closed and the picture drawn."""

from shearpilot.control.states import State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import compute_results

FLUSH_LIMIT_S = 20.0


def close_run(record: RunWriter, state: State, *, picture: bool) -> None:
    try:
        # A run that may yet be resumed has no final results.
        if not state.is_resumable and record.flush().exception(FLUSH_LIMIT_S) is None:
            with RunReader(record.folder) as reader:
                record.save_results(compute_results(reader).document())
    finally:
        record.close()
    if picture:
        from shearpilot.report.summary_plot import save_summary_plot

        save_summary_plot(record.folder)
