import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json

WOURI = "bearing --cohesion 34.2 --friction-angle 28.96 --unit-weight 16.02 --width 1.5"


def test_ouagnis_example():
    (row,) = invoke_json(*f"{WOURI} --depth 2 --factors 27.7,16.3,16.9".split())["depths"]
    assert (row["ultimate_kpa"], row["allowable_kpa"]) == approx((1673, 579), abs=0.5)


def test_table_and_plot(tmp_path):
    done = invoke(*f"{WOURI} --length 3 --water-table 1 --depth 1,5 --plot".split(), tmp_path / "b.png")
    assert "Rectangular footing, 1.5 × 3 m" in done.stdout
    assert "Nc = 27.77, Nq = 16.37" in done.stdout
    assert "no longer shallow" in done.stderr
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--unit-weight 1.602", "kN/m³"),
        ("--friction-angle nan", "--friction-angle"),
        ("--cohesion -3", "--cohesion"),
        ("--shape rectangular", "needs a length"),
        ("--length 1", "shorter side"),
        ("--depth 1;2", "commas"),
        ("--unit-weight 8 --water-table 0", "weigh nothing"),
    ],
)
def test_bad_input(flags, message):
    with pytest.raises(InputError, match=message):
        invoke(*f"{WOURI} {flags}".split())
