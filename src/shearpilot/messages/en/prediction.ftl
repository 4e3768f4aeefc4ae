### The predictor.

## The flags of an estimate.

prediction_too_little_curve = too little curve
prediction_brittle = may be brittle
prediction_no_peak_expected = no peak expected
prediction_at_a_bound = estimate at a bound
prediction_peak_passed = peak already passed
prediction_limit_reached = failure limit reached
prediction_no_interval = no interval
prediction_levelled_off = levelled off
prediction_fallen = fallen from its highest
prediction_wide_interval = wide interval

## Why an estimate cannot be relied on.

prediction_doubt_brittle = the soil may be brittle, and then the predicted peak is too low
    .advice = Shear a separate specimen to failure at this normal stress
prediction_doubt_too_little_curve = there was too little curve for a firm prediction
    .advice = Shear a separate specimen, or take such a stage further
prediction_doubt_fallen = the stress had fallen, so the peak may have been passed, or the box may have slipped
    .advice = Look at the curve
prediction_doubt_no_interval = the published method gives no measure of its own error
    .advice = Check the peak by the robust method, or on a separate specimen
prediction_limit_assumed = its strength depends on the failure limit, and the box's size was not given
    .terminal = Give --box-size or --failure-limit
    .page = Give the box's size or the failure limit
prediction_doubt_wide_interval = the curve leaves its peak too uncertain
    .advice = Shear a separate specimen, or take such a stage to a higher target mobilization

## Errors.

prediction_curve_too_short = { $name }: too little curve under load, within the failure limit of { $limit_mm }, to predict a peak. Check its units, and { $audience ->
        [terminal] --failure-limit
       *[other] the failure limit
    }.
prediction_unknown_method = method should be { LIST($known, join: "or") }, not { $given }.
prediction_not_a_number = { $name } should be a finite number of less than { $maximum }, not { $given }.
prediction_out_of_range = { $name } should be above 0{ $maximum ->
        [none] {""}
       *[other] {" "}and at most { $maximum }
    }, not { $given }.
prediction_invalid_seed = seed should be a whole number from 0 up, not { $given }.
prediction_wrong_type = { $name } takes a { $type }, not { $given }.
