### How far an envelope may be out.

uncertainty_intervals = The 90 % intervals are { $cohesion_low_kpa ->
        [none] {""}
       *[other] { NUMBER($cohesion_low_kpa, unit: "none") } to { NUMBER($cohesion_high_kpa) } for c', and{" "}
    }{ NUMBER($low_deg, unit: "none") } to { NUMBER($high_deg) } for φ'.
uncertainty_lower_bound = Lower bound: c' = { NUMBER($cohesion_kpa) }, φ' = { NUMBER($friction_angle_deg) }.
uncertainty_lower_bound_meaning = The strength exceeds the lower bound with a probability of 95 %, at normal stresses from { NUMBER($low_kpa, unit: "none") } to { NUMBER($high_kpa) }. It is a lower bound of this measurement, not a design code's characteristic value.
uncertainty_remedy = One more specimen, sheared to failure at { NUMBER($normal_kpa, figures: 4) }, would { $replaced_stage ->
        [none] {""}
       *[other] replace the prediction of stage { $replaced_stage }, and{" "}
    }give φ' to about ±{ NUMBER($within_deg) }. { $is_enough ->
        [yes] That should settle the doubt, if its peak agrees with the others.
       *[no] Some doubt would remain.
    }
uncertainty_prediction_replaced = its predicted peak is replaced by the measured peak of stage { $stage }

## The budget.

uncertainty_no_budget = The published method gives no measure of its own error, so this result has no intervals, no lower bound and no budget.
uncertainty_budget = Each effect is how far that source may make the strength too high, at the end of a 90 % interval. It is given at the mean of the tested normal stresses, { NUMBER($normal_kpa) }, where the strength is { NUMBER($strength_kpa) }. The effects are larger towards the lowest normal stress.
uncertainty_prediction = { COUNT($stages) ->
        [0] Every peak was measured
        [one] The interval of the predicted peak of stage { LIST($stages) }
       *[other] The intervals of the predicted peaks of stages { LIST($stages, join: "and") }, which partly share their errors
    }
uncertainty_scatter = The scatter of 211 commercial samples about their own lines, updated by { $count ->
        [one] this peak
       *[other] these { $count } peaks
    }
uncertainty_allowance = Assumed. The next table shows what is known of it
uncertainty_together = The root of the sum of their squares
uncertainty_calibration = { $error_n ->
        [none] No calibration with its largest error is recorded
       *[other] The calibration's largest error is { NUMBER($error_n, figures: 2) }, without that of its reference
    }
uncertainty_resolution = { $step_n ->
        [none] Its smallest step is not recorded
       *[other] Its smallest step is { NUMBER($step_n, figures: 2) }
    }
uncertainty_area = { $tolerance_mm ->
        [none] The size of the box is not stated
       *[other] Its size is assumed to be within { $tolerance_mm }. An error scales both stresses, so it moves only c'
    }
uncertainty_normal_load = { $is_measured ->
        [yes] The envelope uses the measured load, so only the load cell's errors remain
       *[no] It was not measured here, and is taken as stated
    }
uncertainty_zero = { $drift_n ->
        [none] It was not checked after every stage
       *[other] The checks with the load off found it within { NUMBER($drift_n, decimals: 1) }
    }
uncertainty_apparatus = The known terms of the apparatus come to { NUMBER($known_fraction, decimals: 2) }, { $is_covered ->
        [yes] which is within the allowance.
       *[no] which is more than the allowance, so the intervals are too narrow.
    }{ $unknown_count ->
        [0] {""}
        [one] {" "}One term is not known.
       *[other] {" "}{ $unknown_count } terms are not known.
    }
uncertainty_not_covered = The budget does not cover sampling, the preparation of the specimen, the variation of the ground, or damage that one stage does to the next.
