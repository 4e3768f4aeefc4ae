import datetime
import io
import json

import pytest

from shearpilot.cli.commands.calibrate import command
from shearpilot.core.errors import InputError
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import load_rig
from shearpilot.messages.units import US
from shearpilot.runtime.commissioning import calibrating
from tests.cli.commissioning import attempt, rig_in_a_thread
from tests.cli.in_process import invoke, invoke_json
from tests.devices.rigs import write_rig


def point_flags(points):
    return [word for point in points for word in ("--point", point)]


def test_known_weights_give_the_cells_real_calibration(tmp_path, monkeypatch):
    really = {"normal_force__calibration": {"coefficients": [30, 2.5]}}
    with rig_in_a_thread(tmp_path, really=really) as (rig, frame):
        parse = calibrating.parse_known_value

        def hang_then_type(text, role):
            frame.hang(parse(text, role))
            return parse(text, role)

        monkeypatch.setattr(calibrating, "parse_known_value", hang_then_type)
        done = attempt("calibrate", "normal_force", "--rig", rig, "--json", typed="0\n50 kg\n1,0kN\n\n")
    result = json.loads(done.stdout)
    assert [known for _, known in result["points"]] == pytest.approx([0, 490.3325, 1000])
    assert result["coefficients"] == pytest.approx([30, 2.5], rel=0.02)
    assert max(map(abs, result["residuals"])) == pytest.approx(result["max_residual"])


@pytest.mark.parametrize("reverse", [False, True])
def test_a_certificate_is_fitted_dated_and_used_without_touching_the_rig_file(tmp_path, reverse):
    rig = write_rig(tmp_path, shear_force__calibration=None, shear_force__reversed=reverse)
    before = rig.read_bytes()
    points = point_flags(f"{raw}={5 + 0.1 * raw + 1e-7 * raw**2}" for raw in range(0, 50_000, 10_000))
    result = invoke_json(
        "calibrate", "shear_force", "--rig", rig, "--degree", 2, "--reference", 'ring "7"', *points
    )
    assert result["residuals"] == pytest.approx([0] * 5, abs=1e-6)
    setup = load_rig(rig)
    assert setup.sensors[Role.SHEAR_FORCE].scale(25_000) == pytest.approx(2567.5)
    assert setup.summary()[2]["calibration"].startswith(f"degree 2, {result['date']}")
    assert setup.document()["rig"]["shear_force"]["calibration"]["reference"] == 'ring "7"'
    assert rig.read_bytes() == before


def test_zeroing_keeps_the_slope_and_its_date(tmp_path):
    dated = {"coefficients": [7, 2], "date": datetime.date(2020, 1, 1)}
    really = {"vertical_gauge__calibration": {"coefficients": [-3, 2]}}
    changes = {"vertical_gauge__calibration": dated, "vertical_gauge__reversed": True}
    with rig_in_a_thread(tmp_path, really=really, **changes) as (rig, _):
        invoke("calibrate", "vertical_gauge", "--zero", "--rig", rig)
    calibration = load_rig(rig).file.vertical_gauge.calibration
    assert calibration.coefficients == pytest.approx([-3, 2], abs=0.002)
    assert calibration.date == dated["date"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["motor"], "Choose from: shear_force"),
        (["shear_force"], "at least 2 different points"),
        (["shear_force", *point_flags(["0=0", "1000=1,500"])], "Is that 1500 or 1.500"),
        (["shear_force", "--restore", 1], "no entry 1"),
        (["shear_force", *point_flags(["0=0", "1000=5 mm"])], "one of: N, kN"),
        (["shear_force", *point_flags(["0=0", "nan=5"])], "RAW=VALUE"),
        (["shear_force", *point_flags(["0=0", "2=500"])], "hardly changed"),
        (["shear_force", *point_flags(["0=0", "1000=150", "2000=200"])], "Not saved"),
        (["shear_force", "--degree", 2, *point_flags(["0=0", "1000=300", "2000=200"])], "turns back"),
        (["shear_force", "--zero", "--degree", 2], "Leave out"),
    ],
)
def test_a_bad_calibration_is_not_saved(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        invoke("calibrate", "--rig", write_rig(tmp_path), *arguments)
    assert [path.name for path in tmp_path.iterdir()] == ["rig.toml"]


def test_a_known_value_is_read_as_people_type_it_and_never_guessed():
    read = calibrating.parse_known_value
    texts = ("10 kg", "10Kg", "0,5 kN", "0,500 KN", "1.000", "−2 N", "10 lb")
    assert [read(text, "N") for text in texts] == pytest.approx([98.0665, 98.0665, 500, 500, 1, -2, 44.48222])
    assert (read("250 µm", "mm"), read("20 °C", "°C")) == (0.25, 20)
    assert (read("1", "mm", US), read("1 mm", "mm", US)) == (25.4, 1)
    for text, unit in [
        *((t, "N") for t in ("1,000", "1 000", "1.000,5", "10 k", "5 mm", "")),
        ("1 mPa", "MPa"),
    ]:
        with pytest.raises(InputError):
            read(text, unit)


def test_a_person_is_asked_before_a_large_change_and_can_restore_what_was_there(tmp_path, monkeypatch):
    def calibrate(answer):
        monkeypatch.setattr("sys.stdin", keyboard := io.StringIO(answer))
        keyboard.isatty = lambda: True
        command("shear_force", rig, False, 1, None, "", 1.0, False, None, False)
        return slope()

    def slope():
        return load_rig(rig).sensors["shear_force"].scale.slope(0)

    rig = write_rig(tmp_path)
    monkeypatch.setattr("shearpilot.cli.commands.calibrate._ask", lambda *_: ([(0, 0), (3540, 0.4)], 0))
    with pytest.raises(InputError, match="Nothing was saved"):
        calibrate("\n\n")
    assert slope() == 0.1
    assert calibrate("\nyes\n") == pytest.approx(0.4 / 3540)
    history = invoke_json("calibrate", "shear_force", "--rig", rig, "--history")["history"]
    assert [entry["number"] for entry in history] == [0, 1]
    invoke("calibrate", "shear_force", "--rig", rig, "--restore", 0)
    assert slope() == 0.1
