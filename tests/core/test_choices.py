import re
from enum import StrEnum
from typing import Annotated, Literal

import pytest
from pydantic import Field

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.core.shipped import PROFILES_DIR, SCENARIOS_DIR
from shearpilot.core.tomlfile import parse_toml, read_toml
from shearpilot.devices.profiles import load_profile, parse_profile
from shearpilot.devices.schema.rig import RigFile
from shearpilot.plan.model import Plan


class Colour(StrEnum):
    RED = "red"


class Wire(Settings):
    kind: Literal["wire"]


class Radio(Settings):
    kind: Literal["short_wave"]
    order: Literal["ABCD"] = "ABCD"


class Everything(Settings):
    links: dict[str, list[Annotated[Wire | Radio, Field(discriminator="kind")]]] = Field({})
    by_colour: dict[Colour, Literal["on"] | float] = Field({})
    unit: Literal["mN", "MN", "kN"] = "kN"
    remark: Literal["none"] | str = ""


def test_a_plan_takes_its_choices_in_any_case_and_keeps_its_text():
    keys = {
        "name": "Square",
        "box": {"shape": "Square", "size_mm": 60},
        "specimen": {"soil_type": "Clean sand", "density": "MEDIUM-DENSE"},
        "stages": [{"normal_stress_kpa": 50, "rate_mm_per_min": "Auto", "end": "Peak_Drop"}],
    }
    plan = validate(Plan, keys, "plan")
    assert (plan.name, plan.box.shape) == ("Square", "square")
    assert plan.specimen.soil_in_words == "medium dense clean sand"
    assert (plan.stages[0].rate_mm_per_min, plan.stages[0].end) == ("auto", "peak_drop")
    assert keys["box"]["shape"] == "Square"


def test_a_rig_takes_the_kinds_of_its_links_in_any_case():
    keys = read_toml(SCENARIOS_DIR / "rigs" / "mixed.toml")
    links = {name: link | {"kind": link["kind"].upper()} for name, link in keys["links"].items()}
    assert validate(RigFile, keys | {"links": links}, "rig") == validate(RigFile, keys, "rig")


def test_a_profile_takes_its_choices_in_any_case():
    text = (PROFILES_DIR / "generic-plc.toml").read_text(encoding="utf-8")
    swapped = re.sub(r'((?:protocol|type|table) = )("\w+")', lambda key: key[1] + key[2].swapcase(), text)
    assert '"MODBUS"' in swapped
    assert parse_profile(parse_toml(swapped, "profile"), "profile") == load_profile("generic-plc")


def test_choices_are_found_through_tables_lists_and_unions():
    links = {"Wire": [{"kind": "WIRE"}, {"kind": "Short wave", "order": "abcd"}]}
    read = validate(Everything, {"links": links, "by_colour": {"RED": "On"}, "unit": "KN"}, "file")
    assert read.links == {"Wire": [Wire(kind="wire"), Radio(kind="short_wave")]}
    assert (read.by_colour, read.unit) == ({Colour.RED: "on"}, "kN")
    assert validate(Everything, {"remark": "None"}, "file").remark == "None"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": "mn"}, "unit: should be 'mN', 'MN' or 'kN', not 'mn'"),
        ({"unit": "Tonne"}, "not 'Tonne'"),
        ({"by_colour": {"red": 1, "Red": 2}}, "by_colour.Red: should be 'red'"),
    ],
)
def test_what_is_no_choice_or_could_be_two_is_refused_as_written(keys, message):
    with pytest.raises(InputError, match=message):
        validate(Everything, keys, "file")
