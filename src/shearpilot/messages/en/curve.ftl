### The models of one shear curve.

curve_not_forward = { $name ->
        [none] The curve
       *[other] { $name }
    }: it does not move forward under a positive shear stress. Check its columns and their signs.
curve_no_hyperbola = { $name ->
        [none] The curve
       *[other] { $name }
    }: a hyperbola needs { $minimum } readings above zero up to the peak. Use a record with more readings before the peak.
curve_no_positive_stress = The shear stress does not rise above zero. Check its sign and its column.
curve_too_few_readings = It needs { $minimum } readings, and the curve has { $count }.
curve_no_softening = No softening shows: it takes a lasting fall of { $fall_fraction } from the peak, and { $minimum } readings after it.
curve_no_residual = The curve ends while still falling fast, so it shows no residual.
    .advice = Shear further.
curve_not_fitted = { $model }: not fitted. { $reason }
curve_still_rising = The curve ends while still rising, so its largest reading may lie below its peak.
curve_loss_extrapolated = The curve shows { NUMBER($seen_fraction) } of the fitted loss of strength; the rest is extrapolated.
curve_peak_disagrees = { $model }: its peak of { NUMBER($peak_kpa) } is far from the largest reading. Do not use it as a strength.

## The mean of several.

curve_normal_stress_missing = Only some of the curves state a normal stress.
    .terminal = Give them all with --normal-stress.
curve_mean_needs_two = A mean curve needs two or more tests at one normal stress.
curve_no_common_range = The curves share no range of displacement. Check their units and their zeros.
