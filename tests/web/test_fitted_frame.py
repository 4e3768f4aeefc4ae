"""An old frame with a relay-switched motor and two vertical gauges: set up, moved and tested in the page."""

import tomllib

from playwright.async_api import expect

from shearpilot.core.clock import LoopClock
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import PLAIN, make_setup, sand
from tests.service.served import plan, served
from tests.web.browser import (
    answer,
    button,
    check_screen,
    choose,
    field,
    type_in,
    unfold,
)

ON_SOCKETS = {f"links__{name}__port": "socket://127.0.0.1:0" for name in ("bus", "gauges")}


async def test_a_relay_switched_motor_and_auxiliary_sensors_are_set_up_and_shown(tmp_path, page):
    (elsewhere := tmp_path / "simulator").mkdir()
    setup, frame = make_setup(elsewhere, PLAIN, simulator__speed=10, **ON_SOCKETS), sand().make_frame()
    async with (
        play_rig(setup, frame, LoopClock(10)) as played,
        served(tmp_path) as service,
    ):
        whole = played.setup.file.model_dump(mode="json", exclude_unset=True)
        bare = {
            key: value for key, value in whole.items() if key not in ("plain_motor", "switches", "sensors")
        }
        bare |= {"manual_drive": {}, "limits": whole["limits"] | {"max_tilt_deg": None}}
        (await service.http.post("rigs", json=bare)).raise_for_status()
        await page.goto(f"{service.address}#/rigs/old-frame/setup")
        await expect(field(page, "Drive")).to_have_value('"manual_drive"')
        await choose(page, {"Drive": "A relay-switched motor"})
        await choose(
            page, {"Relay that runs it": "relays: relay1", "Relay that reverses it": "relays: relay2"}
        )
        await unfold(page, "Switches")
        await choose(page, {"Emergency stop": "relays: di1"})
        await button(page, "Add an auxiliary sensor").click()
        await choose(page, {"Read by": "gauges: ch3", "Joins": "Vertical gauge"})
        auxiliary = page.get_by_role("group", name="Auxiliary sensor 1")
        await type_in(auxiliary, {"Sensor's name": "rear_gauge", "Forward of the cap's centre, mm": -20})
        await check_screen(page)
        await button(page, "Save rig").click()
        await expect(page.get_by_label("Switches", exact=True)).to_contain_text("Emergency stop Free")
        saved = tomllib.loads((tmp_path / "saved-rigs" / "old-frame.toml").read_text())
        assert saved["sensors"]["rear_gauge"].pop("id")
        assert [saved[key] for key in ("plain_motor", "sensors")] == [whole["plain_motor"], whole["sensors"]]
        assert "manual_drive" not in saved

        await answer(page, "Go to a position", "Go", {"Position, mm": -0.1, "Rate, mm/min": 1})
        await expect(page.locator(".by-hand")).to_contain_text("The drive is at")
        assert -0.13 < frame.truth.horizontal_mm < -0.09

        await service.start("old-frame", plan(1))
        frame.hang(360)
        await page.goto(f"{service.address}#/rigs/old-frame")
        await service.when("old-frame", lambda rig: rig["state"] == "waiting")
        await service.command("old-frame", "confirm")
        await service.when_shearing("old-frame", 0.3)
        await expect(page.locator("[data-text=auxiliary]")).to_contain_text("Cap tilt 0.0")
        await expect(button(page, "Rate")).to_be_hidden()  # Its gearbox sets that.
        await choose(page, {"Lower plot": "Cap tilt against time"})
        await expect(page.locator("#vertical .y-title")).to_have_text("Cap tilt, °")
        await expect(page.locator("#vertical path.line")).to_be_visible()
