### The Mohr-Coulomb envelope.

## Why there is none.

envelope_counts_differ = There are { $stress_count } normal stresses for { $peak_count } peaks. Give one for each.
envelope_invalid_stress = An envelope needs finite stresses, and no normal stress below zero.
envelope_no_load = There is no peak under a normal stress, so there is no envelope.
envelope_one_stress = One normal stress ({ NUMBER($normal_kpa, figures: 4) }) cannot give both c' and φ'.
    .advice = Add a test at another normal stress, or fit with c' = 0.
envelope_no_usable_peak = No stage gave a usable peak.
envelope_one_usable_stress = There is a usable peak at only one normal stress, and c' and φ' need two or more.
envelope_curve_needs_two = A curved envelope needs two or more normal stresses.
envelope_scatter_needs_two = A scatter needs the envelopes of two or more sampling points.
envelope_no_residual = No residual envelope: { $reason }
envelope_no_peak = No peak envelope: { $reason }.
envelope_sample_at_one_stress = it has { $count ->
        [one] only one peak
       *[other] peaks at only one normal stress
    }
envelope_sample_only_residual = it has only residual strengths
envelope_sample_without_strength = it has no stage with a strength

## Warnings.

envelope_few_stresses = The envelope rests on only { $count ->
        [one] one normal stress
       *[other] two normal stresses
    }; three or more are usual.
envelope_negative_cohesion = The cohesion is negative ({ NUMBER($cohesion_kpa) }), which no soil has.
    .advice = Check the points, or fit with c' = 0.
envelope_cohesion_about_zero = The cohesion is negative ({ NUMBER($cohesion_kpa) }), but zero lies within its interval.
    .advice = Consider the fit with c' = 0.
envelope_unusual_strength = The strength is unusual for soil under these normal stresses.
    .advice = Check the units of both.
envelope_not_rising = The strength does not rise with the normal stress.
    .advice = Check the order of the stresses.
envelope_poor_fit = The points lie far from the line (R² = { NUMBER($r_squared, decimals: 2) }).
envelope_residual_warning = Residual: { $warning }
envelope_check_extrapolated = The check at { $normal_kpa } lies outside the tested normal stresses ({ NUMBER($low_kpa, figures: 4, unit: "none") } to { NUMBER($high_kpa, figures: 4) }), so its strength is extrapolated.
envelope_left_out_of_scatter = Left out of the scatter, with only one normal stress: { $names }.
envelope_negative_cohesion_at = The cohesion is negative at: { $names }.
envelope_lab_gives_several = The lab gives { $count } { $residual ->
        [yes] residual
       *[no] peak
    } envelopes, and ours is one line through all the specimens.
envelope_lab_differs = At { NUMBER($normal_kpa, figures: 4) } the lab's { $residual ->
        [yes] residual
       *[no] peak
    } envelope gives { NUMBER($lab_kpa, figures: 4) }, and ours { NUMBER($our_kpa, figures: 4) }.
    .advice = Check the points.
