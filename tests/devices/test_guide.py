"""The files shown in the guide load as they stand."""

from shearpilot.devices.profiles import load_profile
from shearpilot.devices.setup import load_rig
from tests.public.manual import blocks
from tests.support import ROOT


def test_the_guides_examples(tmp_path):
    rig, *profiles = blocks("rigs.md", "toml")
    path = tmp_path / "example.toml"
    path.write_text(rig, encoding="utf-8")
    assert load_rig(path, allow_uncalibrated=True).name == "frame-1"
    protocols = []
    for profile in profiles:
        path.write_text(profile, encoding="utf-8")
        protocols.append(load_profile(str(path)).protocol)
    assert protocols == ["modbus", "ascii"]


def test_the_old_frames_file_is_the_one_that_the_simulator_plays(tmp_path):
    (rig,) = blocks("old-frame.md", "toml")
    (tmp_path / "rig.toml").write_text(rig, encoding="utf-8")
    shown, played = (
        load_rig(path).file for path in (tmp_path / "rig.toml", ROOT / "simulators/rigs/plain-motor.toml")
    )
    assert shown == played.model_copy(update={"simulator": None, "links": shown.links})
