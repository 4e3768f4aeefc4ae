"""The whole-curve forms of Ouagni et al. (Eqs. 16 to 18). They describe a curve and do not extrapolate.

Each is linear but for one or two rates, so only those are searched: on a grid, and then finely.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve, forward_only

MAX_POINTS_SEARCHED = 1000


@dataclass(frozen=True)
class Form:
    name: str
    label: str
    coefficient_names: Sequence[str]
    rate_names: Sequence[str]
    terms: Callable[[Array, Array], Sequence[Array]]  # of the displacement in mm, and the rates
    trial_rates: Sequence[Sequence[float]]  # for a curve that is 1 mm long


def _harmonics(x: Array, rates: Array) -> list[Array]:
    return [np.ones_like(x), *(wave(n * rates[0] * x) for n in (1, 2, 3, 4) for wave in (np.cos, np.sin))]


FORMS = (
    Form(
        "fourier",
        "Fourier, fourth order",
        ("a0", "a1", "b1", "a2", "b2", "a3", "b3", "a4", "b4"),
        ("omega",),
        _harmonics,
        # A shorter period would repeat within the curve; a longer one makes huge terms that cancel.
        [(2 * math.pi / period,) for period in np.geomspace(1, 5, 40)],
    ),
    Form(
        "two_exponentials",
        "Two exponentials",
        ("a", "b"),
        ("alpha", "beta"),
        lambda x, rates: [np.exp(rate * x) for rate in rates],
        list(combinations([3.0, 1.0, 0.3, 0.0, *-np.geomspace(0.2, 200, 16)], 2)),
    ),
    Form(
        "mixed",
        "Mixed",
        ("k", "m", "n", "p", "h"),
        (),
        lambda x, _: [x**2 * np.exp(-x), x * np.exp(-x), np.exp(-x), np.ones_like(x), 1 + np.sqrt(x)],
        [()],
    ),
)


@dataclass(frozen=True, eq=False)
class FormFit:
    form: Form
    coefficients: Array
    rates: Array
    sse_kpa2: float
    rmse_kpa: float  # over the degrees of freedom, so that more parameters must earn their place
    peak_shear_stress_kpa: float  # the form's largest value within the measured displacements
    peak_displacement_mm: float

    @property
    def parameters(self) -> dict[str, float]:
        names = [*self.form.coefficient_names, *self.form.rate_names]
        return dict(zip(names, [*self.coefficients.tolist(), *self.rates.tolist()], strict=True))

    def shear_stress_kpa(self, displacement_mm: Array) -> Array:
        return np.column_stack(self.form.terms(displacement_mm, self.rates)) @ self.coefficients


def fit_form(form: Form, curve: Curve) -> FormFit:
    curve = forward_only(curve)
    x, stress = curve.displacement_mm, curve.shear_stress_kpa
    parameter_count = len(form.coefficient_names) + len(form.rate_names)
    if len(x) < parameter_count + 2:
        raise NoAnswerError(Message("curve_too_few_readings", minimum=parameter_count + 2, count=len(x)))
    stride = math.ceil(len(x) / MAX_POINTS_SEARCHED)
    rates = _best_rates(form, x[::stride], stress[::stride])
    coefficients, residuals = _solve(form, rates, x, stress)
    sse = float(residuals @ residuals)
    fine_mm = np.linspace(x[0], x[-1], 2001)
    fine_kpa = np.column_stack(form.terms(fine_mm, rates)) @ coefficients
    rmse = math.sqrt(sse / (len(x) - parameter_count))
    return FormFit(
        form, coefficients, rates, sse, rmse, float(fine_kpa.max()), float(fine_mm[fine_kpa.argmax()])
    )


def _solve(form: Form, rates: Array, x: Array, stress: Array) -> tuple[Array, Array]:
    design = np.column_stack(form.terms(x, rates))
    coefficients = np.asarray(np.linalg.lstsq(design, stress)[0], float)
    return coefficients, stress - design @ coefficients


def _best_rates(form: Form, x: Array, stress: Array) -> Array:
    def residuals(rates: Array) -> Array:
        return _solve(form, rates, x, stress)[1]

    trials = np.array(form.trial_rates, float) / x[-1]
    start: Array = min(trials, key=lambda rates: float(np.linalg.norm(residuals(rates))))
    if not form.rate_names:
        return start
    return np.asarray(least_squares(residuals, start, bounds=(trials.min(), trials.max()), max_nfev=50).x)
