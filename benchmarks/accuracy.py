"""The predictor's accuracy on archives of complete tests: the figures of docs/method.md.

python -m benchmarks.accuracy INDEX... [--peaks FILE] [--other-apparatus LABORATORY...] [--parts PART...]
"""

import argparse
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cached_property
from pathlib import Path
from statistics import fmean, median

from benchmarks.varied_tests import (
    FAILURE_LIMIT_MM,
    HARDSHIPS,
    TYPICAL_COPIES,
    noisy,
    read_peaks,
    typical_copies,
)
from shearpilot.importers.archive import read_archive
from shearpilot.predict.buffer import up_to
from shearpilot.predict.evaluation.calibration import fit_prior
from shearpilot.predict.evaluation.closed_loop import (
    GOOD_ERROR,
    Stop,
    Trial,
    relative_error,
    run_stage,
    score_groups,
)
from shearpilot.predict.evaluation.complete import CompleteTest, complete_test, hint_mm
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import estimate_curve, revise_stages
from shearpilot.soil.curve import Curve
from shearpilot.soil.envelope import fit_envelope

# Round values. The built-in prior is fitted from here, and so is each one that leaves a laboratory out.
UNFITTED = Prior(
    peak_displacement_share=1.0,
    peak_displacement_spread=0.7,
    shape=0.2,
    shape_spread=0.5,
    dilatancy_weight=0.0,
)
FROM_COMMERCIAL_TESTS = ("stress_ratio", "stress_ratio_spread", "stress_ratio_exponent")
Tests = Sequence[CompleteTest]
TrialFor = Callable[[CompleteTest], Trial]


def laboratory(test: CompleteTest) -> str:
    """The first word of its path in the index."""
    return test.curve.name.replace("/", "-").split("-")[0]


class Study:
    def __init__(self, tests: Tests, typical: Tests, other_apparatus: Sequence[str]) -> None:
        self.tests, self.typical, self.other_apparatus = tests, typical, other_apparatus
        self.ordinary = [test for test in tests if not test.brittle]
        self.pool = ProcessPoolExecutor()

    @cached_property
    def priors(self) -> dict[str, Prior]:
        """By the laboratory that was left out. The key "" leaves none out."""
        names, every = (
            ["", *dict.fromkeys(map(laboratory, self.tests))],
            [*self.ordinary, *self.typical[::TYPICAL_COPIES]],
        )
        copies = len(every) / len(self.ordinary)
        fits = [
            self.pool.submit(
                fit_prior,
                [t for t in every if laboratory(t) != name],
                UNFITTED,
                FROM_COMMERCIAL_TESTS,
                copies,
            )
            for name in names
        ]
        return {name: fit.result() for name, fit in zip(names, fits, strict=True)}

    def left_out(self, test: CompleteTest) -> Trial:
        return Trial(prior=self.priors[laboratory(test)])

    def stops(self, tests: Tests, trial_for: TrialFor, hinted: bool = False) -> list[Stop]:
        tests = [test for test in tests if not hinted or hint_mm(test, tests)]
        hints = [hint_mm(test, tests) if hinted else None for test in tests]
        return list(self.pool.map(run_stage, tests, hints, [trial_for(test) for test in tests], chunksize=4))

    def modes(self, trial_for: TrialFor) -> dict[str, list[Stop]]:
        return {
            "hinted": self.stops(self.tests, trial_for, hinted=True),
            "cold": self.stops(self.tests, trial_for),
            "typical": self.stops(self.typical, trial_for),
        }


def print_scores(title: str, modes: dict[str, list[Stop]]) -> None:
    print(title)
    for group, scores in score_groups(modes).items():
        print(f"  {group:15}", *(f"{name}={value:.3g}" for name, value in scores.items()), flush=True)


def print_reliability(modes: dict[str, list[Stop]]) -> None:
    for mode, stops in modes.items():
        if reliable := [stop for stop in stops if stop.is_called_reliable]:
            close = fmean(abs(stop.error) <= GOOD_ERROR for stop in reliable)
            brittle = sum(stop.test.brittle for stop in reliable)
            print(f"  {mode}: reliable {len(reliable)} of {len(stops)}, {brittle} brittle; {close:.3f} close")


def closed_loop(study: Study) -> None:
    modes = study.modes(lambda _: Trial())
    print_scores("Built-in prior", modes)
    print_reliability(modes)


def left_out(study: Study) -> None:
    print("The prior fitted to all tests:", study.priors[""])
    modes = study.modes(study.left_out)
    print_scores("Each laboratory left out of the prior", modes)
    print_reliability(modes)
    for title, is_other in (("The shear box", False), ("Other apparatus", True)):
        apart = {
            mode: [stop for stop in stops if (laboratory(stop.test) in study.other_apparatus) == is_other]
            for mode, stops in modes.items()
        }
        print_scores(title, apart)
        print_reliability(apart)


def published(study: Study) -> None:
    print_scores("Published method", study.modes(lambda _: Trial("published")))


def hardships(study: Study) -> None:
    for title, change in HARDSHIPS.items():
        print_scores(title, {"cold": study.stops([change(test) for test in study.ordinary], study.left_out)})


def error_at_cut(test: CompleteTest, cut_percent: int, hint: float | None, trial: Trial) -> float:
    """Of the cut alone, as `predict` would get it."""
    estimate = estimate_curve(
        up_to(test.curve, cut_percent / 100 * test.peak_mm),
        failure_limit_mm=test.failure_limit_mm,
        method=trial.method,
        expected_peak_displacement_mm=hint,
        prior=trial.prior,
    )
    return relative_error(estimate, test)


def cuts(study: Study) -> None:
    for name, trial_for in (("robust", study.left_out), ("published", lambda _: Trial("published"))):
        print(f"Fraction of errors over 10 % at each cut, {name} method")
        for cut in (50, 60, 70, 80, 90):
            errors = [error_at_cut(t, cut, hint_mm(t, study.tests), trial_for(t)) for t in study.ordinary]
            print(f"  {cut} %: {fmean(abs(error) > GOOD_ERROR for error in errors):.2f}")


def multistage(stages: Tests, trial: Trial) -> tuple[dict[str, tuple[float, float]], list[bool]]:
    """The envelope's miss with the early peaks as read, predicted and revised; and which intervals hold."""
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
    normals_kpa, misses = [test.normal_stress_kpa for test in stages], {}
    whole = fit_envelope(normals_kpa, [test.peak_kpa for test in stages])
    for name, peaks_kpa in peaks.items():
        found = fit_envelope(normals_kpa, [*peaks_kpa, stages[-1].peak_kpa])
        angle_deg = abs(found.friction_angle_deg - whole.friction_angle_deg)
        misses[name] = (angle_deg, abs(found.cohesion_kpa - whole.cohesion_kpa))
    intervals = [estimate.peak_shear_stress_interval_kpa if estimate else (0, 0) for estimate in revised]
    return misses, [
        low <= test.peak_kpa <= high for (low, high), test in zip(intervals, stages, strict=False)
    ]


def series_of(tests: Tests) -> list[Tests]:
    """Of each series with three or more normal stresses, the first test listed at each."""
    every: list[Tests] = []
    for series in dict.fromkeys(test.series for test in tests):
        by_stress = {t.normal_stress_kpa: t for t in reversed(tests) if t.series == series}
        if len(by_stress) >= 3:
            every.append([by_stress[stress] for stress in sorted(by_stress)])
    return every


def envelopes(study: Study) -> None:
    every = series_of(study.ordinary)
    found = list(study.pool.map(multistage, every, [study.left_out(stages[0]) for stages in every]))
    for title, kinds in (("All", (False, True)), ("The shear box", (False,)), ("Other apparatus", (True,))):
        chosen = [
            each
            for each, stages in zip(found, every, strict=True)
            if (laboratory(stages[0]) in study.other_apparatus) in kinds
        ]
        if chosen:
            held = fmean(holds for _, each in chosen for holds in each)
            print(f"{title}: {len(chosen)} envelopes, each laboratory left out; intervals hold {held:.2f}")
            for name in chosen[0][0]:
                angles, cohesions = zip(*(misses[name] for misses, _ in chosen), strict=True)
                print(
                    f"  {name:12} median {median(angles):.2f} deg, {median(cohesions):.1f} kPa;"
                    f" worst {max(angles):.1f} deg, {max(cohesions):.0f} kPa"
                )


PARTS = {part.__name__: part for part in (left_out, closed_loop, envelopes, hardships, published, cuts)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("index", type=Path, nargs="+", help="as for `evaluate`, of tests in a 60 mm box")
    parser.add_argument("--peaks", type=Path, help="a CSV of reported peaks, to scale typical tests to")
    parser.add_argument("--other-apparatus", nargs="+", default=(), help="laboratories with no shear box")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    entries = [entry for index in arguments.index for entry in read_archive(index).entries]
    clean = [complete_test(e.curve, e.series, e.brittle, FAILURE_LIMIT_MM) for e in entries]
    typical = typical_copies(clean, read_peaks(arguments.peaks)) if arguments.peaks else []
    study = Study([noisy(test) for test in clean], [noisy(t) for t in typical], arguments.other_apparatus)
    for name in arguments.parts:
        PARTS[name](study)


if __name__ == "__main__":
    main()
