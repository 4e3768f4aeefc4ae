### Scoring the predictor on tests that were sheared to failure.

evaluation_still_rising = Still rising where it ends, at { NUMBER($end_mm) }, so its true peak may be higher and later.
evaluation_no_normal_stress = { $name }: the normal stress is missing. Give it in the index.
evaluation_no_rising_curve = { $name }: has no rising curve within the failure limit of { $limit_mm }. Check its units, and { $audience ->
        [terminal] --failure-limit
       *[other] the failure limit
    }.
