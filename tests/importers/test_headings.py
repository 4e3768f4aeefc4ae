import pytest

from shearpilot.importers.tables.headings import read_heading
from shearpilot.importers.tables.units import parse_scaled_unit

ROLES = {
    "displacement": "displacement_mm|Horiz. Disp. (in)|H. Displacement (mm)|Scherweg [mm]|s / mm"
    "|Scherweg in mm"
    "|Horizontalverschiebung [mm]|Deslocamento horizontal (mm)|Desplazamiento horizontal, mm|Δx (mm)"
    "|Déplacement horizontal (mm)|Deformación tangencial (mm)|HorizontalDisplacement(mm)|δh (mm)"
    "|Shear strain (%)|Shear deformation [mm]|Horizontal dial reading (0.01 mm)|Lateral displacement, in."
    "|DISPLACEMENT_MM|Horz Defl (inches)|Δl (mm)|Shear Displacement mm|Relative lateral displacement (%)",
    "shear": "shear_stress_kpa|Shear Stress (psf)|Scherspannung [kN/m²]|Schubspannung τ [kN/m2]|τ (kPa)"
    "|Scherkraft [kN]|Tensão de cisalhamento (kgf/cm²)|Força cisalhante (kgf)|Esfuerzo cortante (kg/cm2)"
    "|Contrainte de cisaillement (kPa)|Effort tangentiel (daN)|Horizontal load, lbf|Load (N)|shear_force_n"
    "|ShearStress_kPa|SHEAR STRESS KPA|Fuerza de corte (N)|tau_kn_m2|Shear stress (lb/ft²)|Shear (tsf)"
    "|Shear stress (area corrected) (kPa)|Tensión tangencial (MPa)|Shear stress, τ (N/mm²)|Horizontalkraft N",
    "vertical": "vertical_mm|Vert. Disp. (in)|Setzung [mm]|Deslocamento Normal [mm]|Tassement (mm)|δv (mm)"
    "|Desplazamiento vertical (mm)|Height change (mm)|Dilation (mm)|Vertikalweg [mm]",
    "normal": "normal_stress_kpa|Normalspannung [kN/m²]|σn (kPa)|σ'v (kPa)|Tensão normal (kPa)|sigma_n_kpa"
    "|Contrainte normale (kPa)|Vertical load (kN)|Esfuerzo normal (kg/cm²)|Auflast [kN]",
    "peak": "peak_shear_stress_kpa|Max. shear stress (psi)|τf (kPa)|Shear stress at failure (kPa)",
    "residual": "residual_shear_stress_kpa|Restscherfestigkeit [kN/m²]",
    None: "Shear rate (mm/min)|Elapsed time (min)|Stress ratio|τ/σ|Pore pressure (kPa)|Corrected area (mm²)"
    "|Shear modulus (MPa)|Shear stress / normal stress|Temperature (°C)|Shear time (s)|shear_rate_mm_per_min"
    "|peak_displacement_mm|Shear velocity mm/s|Remarks",
}


@pytest.mark.parametrize("role", ROLES)
def test_headings_in_five_languages(role):
    headings = [read_heading(0, text) for text in ROLES[role].split("|")]
    assert [h.text for h in headings if h.role != role or (role and not h.unit)] == []


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("Dial (0.01 mm)", 0.01),
        ("Dial (1/100 mm)", 0.01),
        ("Dial (x10⁻³ in)", 0.0254),
        ("Dial (mm x 10-2)", 0.01),
        ("Dial in 0,01 mm", 0.01),
        ("Displacement (µm)", 0.001),
        ("Normal force (N) [kN]", 1000),
        ("Shear Stress K Pa", 1),
        ("Shear stress 1 (kPa)", 1),
        ("Shear stress (psi) at 100 kPa", 6.894757),
        ("Dial (mm x 100)", None),
        ("Shear stress (x100 kPa)", None),
        ("Shear stress (10² kPa)", None),
        ("Shear stress (N)", None),
        ("Shear force (kN/m)", None),
        ("Shear stress (t/ft²)", None),
        ("Shear stress (kN/m?)", None),
        ("Shear load (div)", None),
        ("Shear load (N/div)", None),
        ("Displacement in shear", None),
        ("sigma_n", None),
    ],
)
def test_a_unit_is_read_whole_or_not_at_all(text, factor):
    unit = read_heading(0, text).unit
    assert (unit and unit.factor) == (factor and pytest.approx(factor))


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("psi", 6.894757),
        ("psf", 0.04788026),
        ("ksf", 47.88026),
        ("tsf", 95.76052),
        ("kgf/cm2", 98.0665),
        ("t/m²", 9.80665),
        ("MN/m2", 1000),
        ("lb/sq ft", 0.04788026),
        ("daN/cm²", 100),
        ("lbf", 4.448222),
        ("kip", 4448.222),
        ("1.35N", 1.35),
    ],
)
def test_conversion_factors(text, factor):
    assert parse_scaled_unit(text).factor == pytest.approx(factor)
