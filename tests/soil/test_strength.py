import math

from pytest import approx

from shearpilot.soil.envelope import Envelope
from shearpilot.soil.envelope_study import study_envelope
from shearpilot.soil.strength import StrengthPoint, check_stress, fit_curved_envelope, scatter_of


def points(sampling_point, *peaks):
    return [StrengthPoint(100 * n, peak, sampling_point=sampling_point) for n, peak in enumerate(peaks, 1)]


def test_means_of_ouagnis_table_3():
    angles = [29.264, 20.817, 25.887, 31.815, 28.869, 26.807, 34.233, 32.022, 29.264, 29.481]
    cohesions = [60, 37, 42.5, 12, 28, 35.5, 17, 26.5, 34, 46.5]
    scatter = scatter_of({n: Envelope(cohesions[n], angles[n], 1) for n in range(10)})
    assert scatter.mean_friction_angle_deg == approx(28.846, abs=0.0005)
    assert scatter.mean_cohesion_kpa == approx(33.9)


def test_ouagnis_example_holds_once_the_cohesion_is_in_kpa():
    check = check_stress(Envelope(34.2, 28.96, 1), 180, 102)
    assert check.strength_kpa == approx(133.8, abs=0.05)
    assert not check.fails
    assert check_stress(Envelope(0, 28.96, 1), 180, 102).strength_kpa == approx(99.6, abs=0.05)
    assert check_stress(Envelope(0, 28.96, 1), 180, 102).fails


def test_curved_envelope():
    secant_angles = {10.13: 65, 101.3: 53, 1013: 41}
    curved = fit_curved_envelope(
        [StrengthPoint(s, s * math.tan(math.radians(a))) for s, a in secant_angles.items()]
    )
    assert (curved.friction_angle_at_one_atmosphere_deg, curved.friction_angle_drop_deg) == approx((53, 12))
    assert curved.strength_kpa(1013) == approx(1013 * math.tan(math.radians(41)))


def test_each_sampling_point_has_its_own_envelope():
    study = study_envelope(points("P1", 116, 160, 228) + points("P2", 78, 101, 154) + points("P3", 90))
    assert list(study.by_sampling_point) == ["P1", "P2"]
    assert study.scatter.mean_cohesion_kpa == approx(45.5)
    assert study.scatter.cohesion_standard_deviation_kpa == approx(21 / math.sqrt(2))
    assert "only one normal stress: P3" in " ".join(map(str, study.warnings))


def test_what_cannot_be_given_is_said():
    study = study_envelope(points(None, 70, 130, 190), points(None, 30), stress_states_kpa=[(500, 100)])
    assert study.residual_envelope is study.scatter is None
    assert study.warnings[0].code == "envelope_no_residual"
    assert study.warnings[1].code == "envelope_check_extrapolated"
