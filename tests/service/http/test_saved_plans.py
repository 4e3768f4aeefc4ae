"""Any reasonable name makes one file in the folder of plans, which Windows would take too."""

import re
from urllib.parse import quote

from shearpilot.record.reader import RunReader
from tests.service.served import plan, played, served, write_rig

NAMES = [
    "0.25 mm per min",
    "1 mm/min",
    "../up",
    "a\\b",
    'C:"x"*?',
    ".hidden",
    "con",
    "NUL .x",
    "50%",
    "a%2Fb",
]
NAMES += ["a/b", "直剪 快", "check", "dots..."]


async def test_plans_are_saved_and_deleted_by_any_reasonable_name(tmp_path):
    async def save(name):
        return (await service.http.post("plans", json={"name": name, "plan": plan()})).status_code

    async with served(tmp_path) as service:
        assert {await save(name) for name in ("", " ", "..", "x" * 65, "a\nb", "𠀀" * 60)} == {422}
        assert {await save(name) for name in NAMES} == {201}
        assert await save(" Con ") == 409
        files = list(tmp_path.rglob("*.toml"))
        assert [path.parent.name for path in files] == ["plans"] * len(NAMES)
        for path in files:
            assert not re.search(r'[<>:"/\\|?*]|^(con|nul)? *\.', path.name, re.IGNORECASE)
        assert sorted(saved["name"] for saved in await service.get("plans")) == sorted(NAMES)
        for name in NAMES:
            address = f"plans/{quote(name, safe='')}"
            assert [(await service.http.delete(address)).status_code for _ in range(2)] == [204, 404]
        assert await service.get("plans") == []


async def test_the_tester_is_who_is_typed_or_else_who_is_signed_in(tmp_path):
    ada, typed = {"name": "Ada", "password": "correct horse"}, plan(project={"tester": "Bo"})
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        await service.http.put("lab/accounts", json=ada | {"role": "administrator"})
        await service.http.post("session", json=ada)
        await service.http.post("plans", json={"name": "Bo's", "plan": typed})
        for body, tester in [
            ({"plan": plan()}, "Ada"),
            ({"plan": typed}, "Bo"),
            ({"saved_plan": "Bo's"}, "Ada"),
        ]:
            run = (await service.http.post("rigs/box/runs", json=body)).json()["run"]
            await service.command("box", "emergency_stop")
            await service.when_free("box")
            with RunReader(tmp_path / "runs" / run) as record:
                assert record.plan.project.tester == tester


async def test_a_plans_check_warns_of_two_rigs_on_one_instrument(tmp_path):
    text = write_rig(tmp_path, "box").read_text()
    (tmp_path / "twin.toml").write_text(text.replace('name = "box"', 'name = "twin"'))
    async with served(tmp_path, "box", "twin") as service:
        check = await service.http.post("rigs/box/plans/check", json=plan())
        assert any("twin" in warning for warning in check.json()["warnings"])
