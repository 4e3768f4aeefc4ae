"""What is added to runs afterwards, or comes of joining them, reaches their verdicts."""

import pytest

from shearpilot.results.combined import combined, completed_together
from shearpilot.results.report_data import open_report_data
from tests.results.finished_runs import write_run

SLIPPED = "Stage 1: no soil has a bulk density of 20.00 Mg/m³. Check the masses and height."


@pytest.mark.parametrize(
    ("planned_g", "later_g", "verdict"), [(144, 1440, ("doubtful", (SLIPPED,))), (1440, 144, ("sound", ()))]
)
def test_the_verdict_follows_the_masses_of_a_details_file(tmp_path, planned_g, later_g, verdict):
    run = write_run(tmp_path / "run", stresses=[100], specimen={"height_mm": 20, "wet_mass_g": planned_g})
    (file := tmp_path / "later.toml").write_text(f"[specimen]\nwet_mass_g = {later_g}\n")
    with open_report_data(run, file) as alone, open_report_data(run) as part:
        for data in (alone, *completed_together([part], file)):
            assert (data.results.verdict, tuple(map(str, data.results.verdict_reasons))) == verdict


def test_the_findings_of_joined_runs_count_their_stages_as_the_test_does(tmp_path):
    first = write_run(tmp_path / "first", stresses=[25])
    second = write_run(tmp_path / "second", stresses=[50, 100], outcome={"stop_reason": "peak_passed"})
    with open_report_data(first) as one, open_report_data(second) as other:
        last = combined([one, other]).results.stages[-1]
    assert [str(finding.reason) for finding in last.findings] == [
        "stage 2 sheared the specimen past its peak, which may have weakened it"
    ]
