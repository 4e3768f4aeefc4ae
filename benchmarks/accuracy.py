"""The predictor's accuracy on an archive of complete tests: the figures of docs/method.md.

python benchmarks/accuracy.py INDEX [PART...]
"""

import argparse
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import fmean, median

import numpy as np

from shearpilot.importers.archive import read_archive
from shearpilot.predict.buffer import up_to
from shearpilot.predict.estimate import BRITTLE
from shearpilot.predict.evaluation.calibration import fit_prior
from shearpilot.predict.evaluation.closed_loop import Stop, Trial, relative_error, run_stage, score_groups
from shearpilot.predict.evaluation.complete import CompleteTest, complete_test, hint_mm
from shearpilot.predict.evaluation.study import error_at_cut
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import revise_stages
from shearpilot.soil.curve import Curve
from shearpilot.soil.envelope import fit_envelope

FAILURE_LIMIT_MM = 6.0
NOISE_OF_NORMAL_STRESS = 0.002  # tied to the normal stress, so that it tells nothing of the peak
# Round values. The built-in prior is fitted from here, and so is each one that leaves a series out.
UNFITTED = Prior(
    peak_displacement_share=1.0,
    peak_displacement_spread=1.0,
    stress_ratio=0.8,
    stress_ratio_spread=0.25,
    stress_ratio_exponent=-0.1,
    shape=0.2,
    shape_spread=0.5,
    dilatancy_weight=0.0,
)
Tests = Sequence[CompleteTest]
TrialFor = Callable[[str], Trial]  # given the series


def generator(test: CompleteTest, purpose: int) -> np.random.Generator:
    return np.random.default_rng([zlib.crc32(test.curve.name.encode()), purpose])


def with_added(test: CompleteTest, stress_kpa: np.ndarray) -> CompleteTest:
    return replace(test, curve=replace(test.curve, shear_stress_kpa=test.curve.shear_stress_kpa + stress_kpa))


def noisy(test: CompleteTest, share: float = NOISE_OF_NORMAL_STRESS, purpose: int = 0) -> CompleteTest:
    return with_added(
        test, generator(test, purpose).normal(0, share * test.normal_stress_kpa, len(test.curve))
    )


def spiked(test: CompleteTest) -> CompleteTest:
    spikes = generator(test, 2).choice([-0.3, 0, 0.3], len(test.curve), p=[0.01, 0.98, 0.01])
    return with_added(test, spikes * test.peak_kpa)


def weaker(test: CompleteTest) -> CompleteTest:
    return replace(with_added(test, -test.curve.shear_stress_kpa / 2), peak_kpa=test.peak_kpa / 2)


def preloaded(test: CompleteTest) -> CompleteTest:
    """Starting where the curve had reached a quarter of its peak."""
    curve = test.curve
    first = int(np.argmax(curve.shear_stress_kpa > test.peak_kpa / 4))
    start_mm = float(curve.displacement_mm[first])
    vertical_mm = None if curve.vertical_mm is None else curve.vertical_mm[first:] - curve.vertical_mm[first]
    later = Curve(curve.displacement_mm[first:] - start_mm, curve.shear_stress_kpa[first:], vertical_mm)
    return replace(test, curve=later, peak_mm=test.peak_mm - start_mm)


HARDSHIPS: dict[str, Callable[[CompleteTest], CompleteTest]] = {
    "no vertical gauge": lambda test: replace(test, curve=replace(test.curve, vertical_mm=None)),
    "spikes of 30 % on 2 % of readings": spiked,
    "noise of 1 % of the normal stress": lambda test: noisy(test, 0.01, 1),
    "starting at a quarter of the peak": preloaded,
    "half the strength": weaker,
}


def leaving_out(tests: Tests) -> TrialFor:
    return cache(lambda series: Trial(prior=fit_prior([t for t in tests if t.series != series], UNFITTED)))


def print_scores(title: str, tests: Tests, trial_for: TrialFor) -> list[Stop]:
    hinted = [run_stage(t, hint, trial_for(t.series)) for t in tests if (hint := hint_mm(t, tests))]
    cold = [run_stage(test, None, trial_for(test.series)) for test in tests]
    print(title)
    for group, scores in score_groups({"hinted": hinted, "cold": cold}).items():
        print(f"  {group:15}", *(f"{name}={value:.3g}" for name, value in scores.items()), flush=True)
    return hinted + cold


def closed_loop(tests: Tests) -> None:
    stops = print_scores("Built-in prior", tests, lambda _: Trial())
    for brittle in (True, False):
        flags = [stop.estimate.flags for stop in stops if stop.estimate and stop.test.brittle == brittle]
        print(
            f"  brittle={brittle}: flagged as brittle in {sum(BRITTLE in f for f in flags)} of {len(flags)}"
        )


def left_out(tests: Tests) -> None:
    print("The prior fitted to all tests:", fit_prior(tests, UNFITTED))
    print_scores("Each series left out of the prior", [t for t in tests if not t.brittle], leaving_out(tests))


def published(tests: Tests) -> None:
    print_scores("Published method", [t for t in tests if not t.brittle], lambda _: Trial("published"))


def hardships(tests: Tests) -> None:
    for title, change in HARDSHIPS.items():
        print_scores(title, [change(test) for test in tests if not test.brittle], lambda _: Trial())


def cuts(tests: Tests) -> None:
    ordinary = [test for test in tests if not test.brittle]
    for method in ("robust", "published"):
        print(f"Share of errors over 10 % at each cut, {method} method")
        for cut in (50, 60, 70, 80, 90):
            errors = [error_at_cut(test, cut, hint_mm(test, tests), Trial(method)) for test in ordinary]
            print(f"  {cut} %: {fmean(abs(error) > 0.1 for error in errors):.2f}")


def multistage(stages: Tests, trial: Trial) -> tuple[dict[str, list[float]], list[bool]]:
    """The early stages' peaks as read, as predicted and as revised, and whether each interval holds."""
    early: list[Curve] = []
    live = []
    for test in stages[:-1]:
        stop = run_stage(test, None, trial, early)
        early.append(up_to(test.curve, stop.displacement_mm))
        live.append(stop.estimate)
    revised = revise_stages(early, [stages[-1].curve], failure_limit_mm=FAILURE_LIMIT_MM, prior=trial.prior)
    peaks = {"uncorrected": [curve.peak_shear_stress_kpa for curve in early]}
    for name, estimates in (("live", live), ("revised", revised)):
        peaks[name] = [
            t.peak_kpa * (1 + relative_error(e, t)) for e, t in zip(estimates, stages, strict=False)
        ]
    intervals = [estimate.peak_shear_stress_interval_kpa if estimate else (0, 0) for estimate in revised]
    return peaks, [low <= test.peak_kpa <= high for (low, high), test in zip(intervals, stages, strict=False)]


def stage_choices(tests: Tests) -> dict[str, list[Tests]]:
    """Of each series with three or more normal stresses, the first test listed at each."""
    every = []
    for series in dict.fromkeys(test.series for test in tests if not test.brittle):
        by_stress = {t.normal_stress_kpa: t for t in reversed(tests) if t.series == series}
        if len(by_stress) >= 3:
            every.append([by_stress[stress] for stress in sorted(by_stress)])
    three = [[stages[0], stages[len(stages) // 2], stages[-1]] for stages in every]
    return {"every normal stress": list(every), "lowest, middle and highest": list(three)}


def envelopes(tests: Tests) -> None:
    trials: dict[str, TrialFor] = {"built-in prior": lambda _: Trial(), "series left out": leaving_out(tests)}
    for choice, all_series in stage_choices(tests).items():
        for prior_name, trial_for in trials.items():
            misses: dict[str, list[tuple[float, float]]] = {}
            held = []
            for stages in all_series:
                normals_kpa = [test.normal_stress_kpa for test in stages]
                whole = fit_envelope(normals_kpa, [test.peak_kpa for test in stages])
                peaks, holds = multistage(stages, trial_for(stages[0].series))
                held += holds
                for name, peaks_kpa in peaks.items():
                    found = fit_envelope(normals_kpa, [*peaks_kpa, stages[-1].peak_kpa])
                    angle_deg = abs(found.friction_angle_deg - whole.friction_angle_deg)
                    misses.setdefault(name, []).append(
                        (angle_deg, abs(found.cohesion_kpa - whole.cohesion_kpa))
                    )
            print(f"{len(all_series)} envelopes, {choice}, {prior_name}; intervals hold {fmean(held):.2f}")
            for name, pairs in misses.items():
                angles, cohesions = zip(*pairs, strict=True)
                print(
                    f"  {name:12} median {median(angles):.2f} deg, {median(cohesions):.1f} kPa;"
                    f" worst {max(angles):.1f} deg, {max(cohesions):.0f} kPa"
                )


def later_stages(tests: Tests) -> None:
    groups: dict[str, list[Stop]] = {"alone": [], "informed": []}
    for stages in stage_choices(tests)["every normal stress"]:
        early: list[Curve] = []
        for test in stages:
            stop = run_stage(test, None, Trial(), early)
            if early:
                groups["alone"].append(run_stage(test, None, Trial()))
                groups["informed"].append(stop)
            early.append(up_to(test.curve, stop.displacement_mm))
    print("Stages after the first, with and without what the earlier ones showed")
    for group, scores in score_groups(groups).items():
        print(f"  {group:15}", *(f"{name}={value:.3g}" for name, value in scores.items()))


PARTS = {
    part.__name__: part
    for part in (closed_loop, left_out, envelopes, later_stages, hardships, published, cuts)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, help="as for `shearpilot evaluate`, of tests in a 60 mm box")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    entries = read_archive(arguments.index)
    tests = [noisy(complete_test(e.curve, e.series, e.brittle, FAILURE_LIMIT_MM)) for e in entries]
    for name in arguments.parts or PARTS:
        PARTS[name](tests)


if __name__ == "__main__":
    main()
