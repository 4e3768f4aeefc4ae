from dataclasses import astuple

from pytest import approx

from shearpilot.soil.specimen import specimen_state

SIZE = {"area_mm2": 3600, "height_mm": 20}


def test_worked_by_hand():
    # 72 cm³, of which 40 are grains and 32 are voids holding 24 g of water.
    state = specimen_state(
        **SIZE, wet_mass_g=132, dry_mass_g=108, final_wet_mass_g=135, particle_density_mg_m3=2.7
    )
    assert astuple(state)[:-1] == approx((2400 / 108, 25, 132 / 72, 1.5, 0.8, 75))
    assert not state.warnings


def test_what_is_unknown_stays_unknown():
    assert astuple(specimen_state(**SIZE, wet_mass_g=144)) == (None, None, 2.0, None, None, None, ())


def test_impossible_masses():
    solid = specimen_state(**SIZE, wet_mass_g=210, dry_mass_g=200, particle_density_mg_m3=2.7)
    flooded = specimen_state(**SIZE, wet_mass_g=150, dry_mass_g=108, particle_density_mg_m3=2.7)
    assert solid.saturation_percent is None
    assert solid.warning_codes[0] == "specimen_no_voids"
    assert "131 %" in str(flooded.warnings[0])
