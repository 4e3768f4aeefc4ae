"""The files shown in the guide load as they stand."""

import re

from shearpilot.devices.profiles import load_profile
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import load_rig
from tests.support import ROOT


def test_the_guides_examples(tmp_path):
    guide = (ROOT / "docs" / "rigs.md").read_text(encoding="utf-8")
    rig, calibration, *profiles = re.findall(r"```toml\n(.*?)```", guide, re.DOTALL)
    path = tmp_path / "example.toml"
    path.write_text(rig + calibration, encoding="utf-8")
    assert load_rig(path).sensors[Role.SHEAR_FORCE].scale(0) == -1.2
    protocols = []
    for profile in profiles:
        path.write_text(profile, encoding="utf-8")
        protocols.append(load_profile(str(path)).protocol)
    assert protocols == ["modbus", "ascii"]


def test_the_old_frames_file_is_the_one_that_the_simulator_plays(tmp_path):
    (rig,) = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / "old-frame.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "rig.toml").write_text(rig, encoding="utf-8")
    shown, played = (
        load_rig(path).file for path in (tmp_path / "rig.toml", ROOT / "simulators/rigs/plain-motor.toml")
    )
    assert shown == played.model_copy(update={"simulator": None, "links": shown.links})
