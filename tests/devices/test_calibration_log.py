"""Which calibration a sensor gets, as its rig's file is edited by hand."""

import datetime
import shutil
from pathlib import Path

import pytest

from shearpilot.core.errors import InputError
from shearpilot.devices import calibration_log
from shearpilot.devices.schema.frame_check import FrameCheck
from shearpilot.devices.schema.rig import Calibration
from shearpilot.devices.setup import load_log, load_rig
from shearpilot.runtime.commissioning import calibrating
from tests.cli.in_process import invoke
from tests.devices.rigs import write_rig

RELEASED = Path(__file__).with_name("released")  # written by release 0.1.0
CELL = {"profile": "laumas-tlb", "link": "bus", "address": 2}
RENAMED = {"instruments__load_cell": None, "instruments__cell": CELL, "shear_force__instrument": "cell"}
MOVED = {"links__bus__port": "other.pty"}
WRITTEN, LOGGED = 0.1, 0.109


def slope(path, sensor="shear_force"):
    return load_rig(path).sensors[sensor].scale.slope(0)


@pytest.fixture
def rig(tmp_path):
    calibrating.save(path := write_rig(tmp_path), "shear_force", Calibration(coefficients=[0, LOGGED]))
    load_log(path)[1].add_frame_check(FrameCheck(date=datetime.date(2026, 3, 1), backlash_mm=0.2))
    return path


@pytest.mark.parametrize(
    "changes", [RENAMED, MOVED, {"name": "other"}, RENAMED | MOVED | {"instruments__cell__id": "load_cell"}]
)
def test_a_new_name_or_a_new_port_loses_nothing(rig, changes):
    write_rig(rig.parent, **changes)
    assert (slope(rig), len(load_rig(rig).frame_checks)) == (LOGGED, 1)


@pytest.mark.parametrize("changes", [{"shear_force__input": "net"}, {"simulator": None}])
def test_another_input_or_the_real_rig_after_a_rehearsal_inherits_nothing(rig, changes):
    write_rig(rig.parent, **changes)
    assert (slope(rig), load_rig(rig).frame_checks) == (WRITTEN, [])


@pytest.mark.parametrize("answer", [0, 1])
@pytest.mark.parametrize("change", ["renamed and moved", "replaced", "copied"])
def test_no_test_starts_while_it_is_not_known_whose_the_calibration_is(rig, change, answer):
    if change == "copied":
        shutil.copy(calibration_log.log_path(rig), rig.with_name("copy.calibrations.toml"))
        rig = write_rig(rig.parent, **MOVED).rename(rig.with_name("copy.toml"))
    else:
        write_rig(
            rig.parent, **({"instruments__load_cell__id": "new"} if change == "replaced" else RENAMED | MOVED)
        )
    with pytest.raises(InputError, match=r"may be another sensor's.*--restore 1"):
        load_rig(rig)
    setup = load_rig(rig, allow_uncalibrated=True)
    assert setup.frame_checks == []
    with pytest.raises(InputError, match="may be another sensor's"):
        calibrating.zeroed(setup, "shear_force", 0)
    invoke("calibrate", "shear_force", "--rig", rig, "--restore", answer)
    assert slope(rig) == (WRITTEN, LOGGED)[answer]


def test_an_auxiliary_sensor_keeps_its_calibration_by_its_id(tmp_path):
    sensor = {"instrument": "analog_in", "input": "ch5", "unit": "kPa"}
    calibrating.save(
        rig := write_rig(tmp_path, sensors__pore=sensor), "pore", Calibration(coefficients=[0, 7])
    )
    with pytest.raises(InputError, match="may be another sensor's"):
        load_rig(write_rig(tmp_path, sensors__water=sensor))
    assert slope(write_rig(tmp_path, sensors__water=sensor | {"id": "pore"}), "water") == 7
    with pytest.raises(InputError, match="same id"):
        load_rig(write_rig(rig.parent, instruments__motor__id="load_cell"))


def test_coefficients_that_are_written_after_a_zero_are_used_until_the_next_one(tmp_path):
    def zero(raw):
        calibrating.save(rig, "shear_force", calibrating.zeroed(load_rig(rig), "shear_force", raw))

    rig = write_rig(tmp_path)
    zero(10)
    write_rig(tmp_path, shear_force__calibration={"coefficients": [0, 0.2]})
    assert load_rig(rig).sensors["shear_force"].scale.coefficients == (0, 0.2)
    zero(10)
    assert load_rig(rig).sensors["shear_force"].scale.coefficients == (-2, 0.2)
    with pytest.raises(InputError, match="missing"):
        load_rig(write_rig(tmp_path, shear_force__calibration=None))


def test_daily_zeros_never_fill_the_file(rig, monkeypatch):
    monkeypatch.setattr(calibration_log, "MAX_BYTES", 3000)
    monkeypatch.setattr(calibration_log, "ZEROS_KEPT", 2)
    log, fitted = load_log(rig)[1], Calibration(coefficients=[0, 1], points=[(0, 0), (1, 1)])
    for calibration in (fitted, fitted, *(Calibration(coefficients=[day, 1]) for day in range(20))):
        log.add_calibration("shear_force", calibration)
    kept = [entry.calibration for entry in log.history("shear_force")]
    assert log.path.stat().st_size < 3000 and len(log.checks) == 1
    assert (kept.count(fitted), kept[-1].coefficients) == (1, [19, 1])


def test_what_the_release_stored_means_the_same_and_is_never_dropped_silently(tmp_path):
    rig = shutil.copytree(RELEASED, tmp_path / "lab") / "rig.toml"
    assert (slope(rig), slope(rig, "vertical_gauge")) == (1.09, 3)  # The file's own has the later date.
    rig.write_text(text := rig.read_text().replace("36061", "36062").replace('"simulator"', '"other"'))
    assert slope(rig) == 1.09
    rig.write_text(text.replace("instruments.frame", "instruments.plc").replace('= "frame"', '= "plc"'))
    with pytest.raises(InputError, match="may be another sensor's"):
        load_rig(rig)
    rig.unlink()
    with pytest.raises(InputError, match=r"rig\.calibrations\.toml"):
        invoke("init", rig.parent)
