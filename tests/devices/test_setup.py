import codecs
import datetime
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.signals import Channel
from shearpilot.devices.scales import Gearing, Polynomial
from shearpilot.devices.schema.common import Counting
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.devices.templates import rig_template
from tests.devices.rigs import BUILT_IN, MIXED, make_setup


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "rig/#1"}, "name: should be 1 to 64 letters"),
        ({"limits__max_travel": 3}, "limits.max_travel: unknown key. Did you mean max_travel_mm"),
        ({"limits__min_travel_mm": 30}, "min_travel_mm must be less"),
        ({"limits__max_rate_mm_per_min": 100}, "max_rate_mm_per_min: the drive reaches only 60"),
        ({"limits__max_normal_force_n": 6000}, "normal_load reaches only 5000"),
        ({"limits__max_travel_mm": 9000}, "max_travel_mm: the drive cannot count that far"),
        ({"links__bus__kind": "rs485"}, 'links.bus: set kind to "modbus_tcp"'),
        ({"links__bus__boud": 9600}, "links.bus.boud: unknown key. Did you mean baud"),
        ({"links__bus__baud": None}, "links.bus.baud: missing.*38400, 9600"),
        ({"links__bus__port": None}, "either port or usb_serial_number"),
        ({"links__bus__port": "rfc2217://127.0.0.1:1"}, "socket://HOST:PORT"),
        ({"links__vertical__port": "mixed-horizontal.pty"}, "the same port as links.horizontal"),
        ({"instruments__motor__profile": "leadshine"}, "motor.profile: no profile.*leadshine-icl-rs"),
        ({"instruments__motor__profile": "ours.toml"}, "ours.toml: cannot be read"),
        ({"instruments__motor__link": "buss"}, "motor.link: there is no 'buss'. Choose from: bus"),
        ({"instruments__motor__link": "vertical"}, "speaks modbus, not ascii"),
        ({"instruments__motor__address": 2}, "motor has the same address"),
        ({"instruments__motor__address": 0}, "1 to 247"),
        ({"instruments__vertical__link": "horizontal"}, "cannot share a line"),
        ({"shear_drive__instrument": "load_cell"}, r"has no \[drive\]"),
        ({"shear_drive__mm_per_revolution": None}, "mm_per_revolution: missing"),
        ({"shear_force__input": None}, "shear_force.input: missing. Choose from: gross, net"),
        (
            {"shear_force__calibration": None},
            "reads in count, not N. Calibrate it .`shearpilot calibrate shear_force`",
        ),
        ({"shear_force__calibration": {"coefficients": [1, 0]}}, "slope"),
        ({"shear_force": {"instrument": "vertical"}}, "vertical_gauge.input: shear_force already reads"),
        ({"vertical_gauge": None, "shear_force": {"instrument": "vertical"}}, "reads in mm, not N"),
        ({"normal_load__calibration": None}, "normal_load.calibration: the output is in mV"),
        ({"normal_load": None}, r"either \[normal_load\] or \[dead_weights\]"),
        (
            {
                "instruments__motor__profile": "oriental-motor-az",
                "links__bus__parity": "even",
                "poll_period_s": 5,
            },
            "10 s at most",
        ),
    ],
)
def test_a_bad_rig_is_refused_with_the_key_and_the_remedy(tmp_path, changes, message):
    with pytest.raises(InputError, match=rf"(?s)rig\.toml.*{message}"):
        make_setup(tmp_path, **changes)


@pytest.mark.parametrize(
    ("changes", "field", "code"),
    [
        ({"shear_force__input": "nett"}, "shear_force.input", "wiring_unknown_choice"),
        ({"shear_force__calibration": None}, "shear_force.calibration", "calibration_missing"),
        ({"instruments__motor__profile": "ours.toml"}, "instruments.motor.profile", "profile_not_loaded"),
        ({"instruments__motor__address": 0}, "instruments.motor.address", "wiring_rtu_address"),
        ({"links__bus__baud": None}, "links.bus.baud", "wiring_serial_formats_differ"),
        ({"limits__max_normal_force_n": 6000}, "limits.max_normal_force_n", "wiring_load_unreachable"),
        ({"shear_drive": None}, "shear_drive", "rig_drive_missing"),
    ],
)
def test_a_problem_keeps_its_field(tmp_path, changes, field, code):
    with pytest.raises(InputError) as caught:
        make_setup(tmp_path, **changes)
    assert [(each.field, each.code) for each in caught.value.message.problems()] == [(field, code)]


@pytest.mark.parametrize(
    "link",
    [
        {"kind": "modbus_tcp", "host": "plc.invalid"},
        {"kind": "modbus_rtu", "port": "COM3"},
        {"kind": "modbus_rtu", "port": "/dev/ttyUSB0"},
        {"kind": "modbus_rtu", "port": "socket://plc.invalid:4001"},
        {"kind": "modbus_rtu", "usb_serial_number": "A1"},
    ],
)
def test_a_simulated_rig_cannot_name_real_hardware(tmp_path, link):
    with pytest.raises(InputError, match=r"may be real hardware.*remove \[simulator\]"):
        make_setup(tmp_path, BUILT_IN, links__network=link)
    real = make_setup(tmp_path, BUILT_IN, links__network=link, simulator=None)
    assert (real.simulated, real.speed) == (False, 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('protocol = "modbus"', "", "protocol: set this"),
        ("max_gap", "gap", "gap: unknown key"),
        ('value = "speed"', "value = 5", "move needs writes"),
        ("value = 2,", "value = 70000,", r"drive.stop\[1\]: value 70000 does not fit"),
        ("mm_per_count = 0.0001", "", "either counts_per_revolution or mm_per_count"),
        ("mask = 0x0002", "mask = 0x0002, equals = 1", "could never hold"),
        ('value = "timeout_ms"', "value = 1", "timeout_ms"),
    ],
)
def test_a_bad_profile_is_refused(tmp_path, old, new, message):
    (tmp_path / "ours.toml").write_text((PROFILES_DIR / "generic-plc.toml").read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"ours\.toml.*{message}"):
        make_setup(tmp_path, BUILT_IN, instruments__frame__profile="ours.toml")


def test_the_document_needs_no_other_file(tmp_path):
    profile = tmp_path / "ours.toml"
    profile.write_bytes((PROFILES_DIR / "laumas-tlb.toml").read_bytes())
    setup = make_setup(
        tmp_path,
        instruments__load_cell__profile="ours.toml",
        shear_force__calibration={"coefficients": [0, 0.1], "date": datetime.date(2026, 3, 1)},
    )
    profile.unlink()
    restored = RigSetup.from_document(json.loads(json.dumps(setup.document())))
    assert (restored.file, restored.profiles) == (setup.file, setup.profiles)
    assert restored.summary()[2]["calibration"] == "linear, 2026-03-01"


def test_a_rig_saved_by_notepad_reads_the_same(tmp_path):
    (tmp_path / "a.toml").write_text(MIXED, encoding="utf-8")
    (tmp_path / "b.toml").write_bytes(codecs.BOM_UTF16_LE + MIXED.replace("\n", "\r\n").encode("utf-16-le"))
    assert load_rig(tmp_path / "a.toml").document() == load_rig(tmp_path / "b.toml").document()


def test_speed_stretches_the_time_limits(tmp_path):
    (tmp_path / "rig.toml").write_text(rig_template(15020, 500))
    fast, real = load_rig(tmp_path / "rig.toml").capabilities(), make_setup(tmp_path).capabilities()
    assert (fast.poll_period_s, fast.stale_after_s, fast.give_up_after_s) == (5, 2500, 10_000)
    assert (real.poll_period_s, real.stale_after_s, real.give_up_after_s) == (0.5, 3, 120)
    assert real.sensors[Channel.SHEAR_FORCE].resolution == pytest.approx(0.1)


@given(st.floats(1e-6, 50))
def test_a_speed_is_rounded_up_to_the_next_that_the_drive_has(rate):
    speed = Gearing(2e-6, 2e-6, 0.02, Counting("rpm", 3000)).speed_for(rate)
    assert speed == int(speed)
    assert (speed - 1) * 0.02 < rate <= speed * 0.02 + 1e-9


@given(st.floats(-5000, 5000), st.floats(-1e-6, 1e-6), st.sampled_from([-0.1, 2.5]))
def test_a_calibration_can_be_inverted(raw, bend, slope):
    scale = Polynomial((7.0, slope, bend))
    assert scale.inverse(scale(raw)) == pytest.approx(raw, abs=1e-6)


@pytest.mark.parametrize(("unit", "newtons"), [("KN", 1000), ("Lbf", 4.448), ("n", 1)])
def test_a_profiles_unit_in_any_letter_case(tmp_path, unit, newtons):
    (tmp_path / "cell.toml").write_text(
        f'name = "c"\nprotocol = "Modbus"\ninputs.f = {{ address = 0, unit = "{unit}" }}'
    )
    setup = make_setup(
        tmp_path, instruments__load_cell__profile="cell.toml", shear_force={"instrument": "load_cell"}
    )
    assert setup.sensors["shear_force"].scale(1) == pytest.approx(newtons, rel=1e-3)
