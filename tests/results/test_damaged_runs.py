import pytest

from shearpilot.results.load import load_results, store_missing_results
from shearpilot.results.report_data import open_report_data
from tests.record.runs import query
from tests.results.finished_runs import write_run


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE readings SET shear_stress_kpa = 1 WHERE id = 5",
        "UPDATE outcomes SET outcome = '{}' WHERE id = (SELECT max(id) FROM outcomes)",
    ],
)
def test_a_damaged_record_keeps_its_stored_results_but_no_longer_passes(tmp_path, damage):
    write_run(tmp_path)
    store_missing_results(tmp_path)
    whole = load_results(tmp_path)
    query(tmp_path, damage)
    with open_report_data(tmp_path) as data:
        results = data.results
    assert (whole.verdict, results.verdict, results.envelope) == ("sound", "doubtful", whole.envelope)
    assert results.damage and set(results.damage) <= set(results.verdict_reasons) & set(results.warnings)
