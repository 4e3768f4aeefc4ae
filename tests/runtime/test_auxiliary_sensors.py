"""A second load cell, a second vertical gauge and a pore pressure, from the wire to the exports."""

import csv
import io
import json
import math

import numpy as np
import pytest

import shearpilot
from shearpilot.core.errors import InputError
from shearpilot.exporters.readings import csv_of_run, json_of_readings
from shearpilot.messages.units import SI
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from shearpilot.report.compose import compose
from shearpilot.results.report_data import open_report_data
from shearpilot.simulator.wire.panel import TILT_PER_MM
from tests.devices.rigs import PLAIN, make_setup
from tests.runtime.test_fitted_frames import ONE_STAGE, Operator, once_at, run_on, said

CALIBRATED = {"instrument": "analog", "calibration": {"coefficients": [-100, 0.05]}}
AUXILIARY = {
    "instruments__analog": {"profile": "waveshare-analog-input", "link": "bus", "address": 4},
    "sensors__second_cell": CALIBRATED | {"input": "ch1", "joins": "shear_force"},
    "sensors__pore-pressure": CALIBRATED | {"input": "ch2", "unit": "kPa", "limits": [-20, 50]},
}
SHORT = ONE_STAGE | {"shear": {"rate_mm_per_min": 1.5, "failure_limit_mm": 2}}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return run_on(tmp_path_factory.mktemp("further"), PLAIN, AUXILIARY, SHORT)


def test_load_cells_are_summed_and_gauges_give_their_mean_and_the_tilt(run):
    truth = run.frame.truth
    with shearpilot.open_run(run.runner.folder) as opened:
        readings = opened.readings()
        assert opened.results.verdict == "sound"
    assert readings["shear_force_n"].max() == pytest.approx(truth.max_shear_force_n, abs=1.5)
    assert readings["shear_force_n"] == pytest.approx(
        readings["sensor_shear_force_n"] + readings["sensor_second_cell_n"]
    )
    front_mm, rear_mm = readings["sensor_vertical_gauge_mm"], readings["sensor_rear_gauge_mm"]
    assert readings["vertical_gauge_mm"] == pytest.approx((front_mm + rear_mm) / 2)
    assert readings["sensor_cap_tilt_deg"][readings["phase"] == "shearing"][-1] == pytest.approx(
        math.degrees(2 * TILT_PER_MM), abs=0.006
    )
    assert readings["sensor_pore_pressure_kpa"] == pytest.approx(
        readings["raw_sensor_pore_pressure"] * 0.05 - 100
    )


def test_they_are_exported_and_the_export_still_gives_the_peak(run, tmp_path):
    with RunReader(run.runner.folder) as record:
        text, objects = (
            "".join(csv_of_run(record, None)),
            json.loads(f"[{','.join(json_of_readings(record))}]"),
        )
    last = list(csv.DictReader(io.StringIO(text)))[-1]
    pressure_kpa = run.of(Sample)[-1].further["pore-pressure"]
    assert objects[-1]["sensor_pore_pressure_kpa"] == pressure_kpa == pytest.approx(20, abs=0.3)
    assert last["sensor_pore_pressure_kpa"] == str(pressure_kpa)
    assert (last["notes"], objects[-1]["notes"], list(last)[: len(objects[-1])]) == (
        "",
        None,
        list(objects[-1]),
    )
    (tmp_path / "run.csv").write_text(text, encoding="utf-8")
    (curve,) = shearpilot.read_curves(tmp_path / "run.csv")
    assert np.max(curve.shear_stress_kpa) == pytest.approx(
        run.results.stages[0].peak_shear_stress_kpa, rel=0.01
    )


def test_the_report_has_their_ranges_and_plots(run):
    with open_report_data(run.runner.folder) as data:
        table, picture = next(s for s in compose(data, SI).sections if s.title == "Auxiliary sensors").blocks
    lowest = next(row[1] for row in table.rows if row[0] == "pore-pressure")
    assert float(lowest.removesuffix(" kPa")) == pytest.approx(20, abs=0.3)
    assert picture.png.startswith(b"\x89PNG")


@pytest.mark.parametrize("stops", [True, False])
def test_a_channel_beyond_its_limit_casts_doubt_and_may_hold_the_motor(tmp_path, stops):
    rise = once_at(0.5, lambda frame: frame.panel.held.update({"pore-pressure": 60}))
    changes = AUXILIARY | {"sensors__pore-pressure__stops_the_motor": stops}
    run = run_on(tmp_path, PLAIN, changes, SHORT, operator=rise)
    assert run.status.state is (State.FAULTED if stops else State.COMPLETED)
    assert (run.frame.truth.horizontal_mm < 0.6) == stops
    assert "pore-pressure went beyond its limit of 50 kPa" in said(run)
    assert run.results.verdict != "sound"


def test_a_cap_that_tilts_too_far_casts_doubt(tmp_path):
    run = run_on(tmp_path, PLAIN, {"limits__max_tilt_deg": 0.08}, SHORT)
    assert "cap_tilt went beyond its limit of 0.08°" in str(run.results.verdict_reasons[0])


def test_one_of_two_load_cells_that_freezes_gives_no_sound_result(tmp_path):
    freeze = once_at(0.4, lambda frame: frame.panel.held.update(second_cell=frame.truth.shear_force_n / 2))
    run = run_on(tmp_path, PLAIN, AUXILIARY, SHORT, operator=freeze)
    assert "second_cell stood still while the rest of the shear force" in str(run.results.verdict_reasons[0])


def test_one_that_is_jammed_and_still_has_its_noise_gives_none_either(tmp_path):
    noise, jammed_n = np.random.default_rng(0), []

    def jam(runner, frame, sample):
        if frame.truth.horizontal_mm > 0.4:
            jammed_n.append(frame.truth.shear_force_n / 2)
            frame.panel.held["second_cell"] = jammed_n[0] + noise.normal(0, 0.2)

    run = run_on(tmp_path, PLAIN, AUXILIARY, SHORT, operator=Operator(jam))
    assert "second_cell stood still" in str(run.results.verdict_reasons[0])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sensors__cap-tilt": {"instrument": "gauges", "input": "ch4"}}, "that name is taken"),
        ({"sensors__rear_gauge__joins": "normal_force"}, "the rig has no normal_force"),
        ({"sensors__rear_gauge__input": "ch2"}, "vertical_gauge already reads this input"),
        ({"sensors__rear_gauge__at_mm": None}, "limits.max_tilt_deg: the tilt needs two"),
        ({"switches__forward_limit__input": "di1"}, "already reads this input"),
        ({"horizontal_gauge__at_mm": 3}, "only a vertical gauge"),
        (
            AUXILIARY | {"sensors__pore-pressure__calibration": None},
            "sensors.pore-pressure.calibration: missing",
        ),
        (AUXILIARY | {"sensors__pore-pressure__unit": "=cmd()"}, "sensors.pore-pressure.unit"),
    ],
)
def test_a_bad_sensor_is_refused_with_its_key(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        make_setup(tmp_path, PLAIN, **changes)
