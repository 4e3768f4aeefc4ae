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
