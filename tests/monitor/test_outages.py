"""What the monitor makes of readings that break off, and come back."""

from tests.control.harness import Harness, make_plan, soil


def break_off(test, polls=8):
    test.tamper = lambda reading: setattr(reading, "shear_force_n", None)
    test.poll(polls).tamper = None


def test_a_load_cell_that_restarts_under_a_small_force_leaves_doubt():
    """A fall of that size alone could be the soil's, and is accepted after a re-check."""
    test = Harness(make_plan({"rate_mm_per_min": 0.2}, stages=[{"normal_stress_kpa": 200}]))
    test.held_fits = []
    test.run(lambda: test.frame.truth.shear_force_n > 25).command("pause").poll(3)
    break_off(test)
    lost_n = test.frame.truth.shear_force_n
    test.tamper = lambda reading: setattr(reading, "shear_force_n", reading.shear_force_n - lost_n)
    test.poll(10).command("continue").shear_to(0.3).command("end_stage").run()
    assert "may have restarted from zero" in test.doubts


def test_a_hold_up_counts_against_a_prediction_that_was_not_in_the_plan_at_first():
    test = Harness(make_plan(stages=[{"normal_stress_kpa": 100}]), scenario=soil(stick_slip=0.08))
    break_off(test.shear_to(0.3))
    test.command("add_stage", stage={"normal_stress_kpa": 200}).run(lambda: test.stages)
    assert test.stages[0].basis == "predicted"
    assert "on a soil that slips" in test.doubts
