import asyncio
import csv
import io
import math
import subprocess
import sys

import numpy as np
import pytest

import shearpilot
from shearpilot import InputError, fit_envelope, open_run, read_curves, run_test
from shearpilot.exporters.formats import export_run
from tests.public.manual import SHORT_PLAN, blocks
from tests.service.served import played, write_rig
from tests.steady_loop import RealClock


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.toml").write_text(SHORT_PLAN)
    for stress in (50, 100, 200):
        rows = (f"{n / 10},{(5 + 0.7 * stress) * math.sin(n / 20):.3f}\n" for n in range(40))
        (tmp_path / f"{stress}.csv").write_text("Displacement (mm),Shear stress (kPa)\n" + "".join(rows))
    return tmp_path


async def test_every_example_of_the_manual_runs(folder, capsys):
    printed = []
    async with played(folder, "rig", clock=RealClock):
        for example in blocks("scripting.md", "python"):
            await asyncio.to_thread(exec, example, {})
            printed.append(capsys.readouterr().out)
    of_files, envelope, advice, test, record = printed
    assert of_files == envelope == "c' = 5.0 kPa, φ' = 35.0°\n"
    assert advice.startswith("target_mobilization")
    assert test.splitlines()[-1].startswith("completed")
    assert record.startswith("1 ")

    exported = list(
        csv.DictReader(io.StringIO(b"".join(export_run(folder / "runs/first", "csv")).decode("utf-8-sig")))
    )
    with open_run(folder / "runs/first") as run:
        readings = run.readings()
    assert list(readings) == list(exported[0])[:-3]  # without the result
    assert readings["shear_stress_kpa"] == pytest.approx(
        [float(row["shear_stress_kpa"] or "nan") for row in exported], abs=0, rel=0, nan_ok=True
    )
    with pytest.raises(InputError, match="closed"):
        run.readings()


async def test_cancelling_a_test_leaves_it_interrupted(folder):
    def cancel_in_shear(update):
        if getattr(update, "phase", None) == "shearing":
            running.cancel()

    async with played(folder, "rig"):
        running = asyncio.create_task(run_test("plan.toml", folder / "rig.toml", "run", cancel_in_shear))
        with pytest.raises(asyncio.CancelledError):
            await running
    with open_run("run") as run:
        assert (run.results.state, run.results.verdict) == ("interrupted", "invalid")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: read_curves("none.csv"), "none.csv"),
        (lambda: read_curves(None), "should be a path"),
        (lambda: read_curves("50.csv", colour="red"), "no option colour"),
        (lambda: read_curves("50.csv", normal_stresses_kpa=math.nan), "above 0"),
        (lambda: read_curves("50.csv", box_size_mm=0.06), "from 10 to 2000"),
        (lambda: read_curves("50.csv", vertical_positive="up"), "vertical_positive"),
        (lambda: fit_envelope([50, 100], [40]), "peak"),
        (lambda: fit_envelope([50, 100], [40, math.nan]), "finite"),
        (lambda: fit_envelope([100, 100], [40, 50]), "normal stress"),
        (lambda: fit_envelope([50, 100], [-40, -75]), "negative"),
        (lambda: fit_envelope("fifty", [40]), "list of numbers"),
        (lambda: open_run("nowhere"), "nowhere"),
        (lambda: asyncio.run(run_test("plan.toml", "none.toml", "run")), "none.toml"),
    ],
)
def test_bad_input_is_an_input_error(folder, call, words):
    with pytest.raises(InputError) as error:
        call()
    assert words in str(error.value)


def test_a_rig_that_is_not_there_is_a_rig_error(folder):
    with pytest.raises(shearpilot.RigError, match="is not ready"):
        asyncio.run(run_test("plan.toml", write_rig(folder, "box"), "run"))


def test_the_released_homes_of_curve_and_prior_still_work(folder):
    from shearpilot.predict.prior import Prior
    from shearpilot.soil.curve import Curve

    (curve,) = read_curves(folder / "50.csv", normal_stresses_kpa=np.array([50]))
    assert (type(curve), curve.normal_stress_kpa) == (Curve, 50)
    assert (shearpilot.Curve, shearpilot.Prior) == (Curve, Prior)


def test_importing_it_loads_no_library():
    code = "import shearpilot, sys; print(*{'numpy', 'pydantic', 'asyncio'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_an_error_has_a_code_and_a_message():
    with pytest.raises(InputError) as error:
        fit_envelope([50, 100], [-40, -75])
    assert error.value.code == "api_negative_peak"
    assert isinstance(error.value.message, shearpilot.Message)
