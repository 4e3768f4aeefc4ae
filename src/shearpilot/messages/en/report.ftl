### The sentences of a report and of a certificate. A client reads them.

report_unknown_language = There are no documents in { QUOTE($name) }. Choose { LIST($known, join: "or") }.
report_not_written = { $path }: cannot be written ({ $reason }). Close it if it is open, and check the folder.
report_not_ours = { $path }: is signed, or is not a report that shearpilot wrote. Move it first.

report_stages = { COUNT($stages) ->
        [one] Stage
       *[other] Stages
    } { LIST($stages, join: "and") }
report_source = { $source } ({ COUNT($stages) ->
        [one] stage
       *[other] stages
    } { LIST($stages, join: "and") }):
report_ended_early = { $ending }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }. The results are those of the stages that were finished.

## Strength

report_no_envelope = There is no peak envelope. { $reason }
report_intervals = The intervals cover the scatter of specimens about the line{ $predicted ->
        [yes] , the uncertainty of each predicted peak,
       *[no] {""}
    } and an allowance for the apparatus.
report_finding = Stage { $stage }: { CLAUSE($finding) }.
report_stop_reason = It { $reason }
report_rate_step = { NUMBER($rate_mm_per_min) } from { NUMBER($from_mm) }
report_rate_steps = Stage { $stage }, rate: { $steps }.
report_displacement_origin = Each stage's displacements count from its own start.
report_prediction_method = These stages were stopped before failure, and their peaks were predicted from the rising curve by the { LIST($methods, join: " and the ") } method. The intervals are the method's own estimate of its error.
report_live_and_revised = The live value is the one at the stop. The revised value also draws on what was sheared to failure. The joint estimate weighs all the stages together, and is the one in the envelope.
report_shear_plane = The shear plane was formed under { NUMBER($normal_stress_kpa) } by { $reversals } fast reversals at { NUMBER($rate_mm_per_min) }, { $steady ->
        [yes] until the strength was steady
       *[no] and the strength was not yet steady
    }.

## Consolidation

report_load = { $flooded ->
        [yes] flooding under { NUMBER($normal_stress_kpa) }
       *[no] { NUMBER($normal_stress_kpa) }
    }
report_load_note = At { $loads }: { CLAUSE($note) }.
report_flooded = Before stage { $stage }, the box was flooded under { NUMBER($normal_stress_kpa) }.
report_flooding_change = The specimen { $swelled ->
        [yes] swelled
       *[no] settled
    } by { NUMBER($change_mm, decimals: 3) }{ $change_fraction ->
        [none] {""}
       *[other] , or { NUMBER($change_fraction, decimals: 2) } of its initial height
    }.
report_cv_planned_height = { report_stages }: cᵥ is for the planned height of { NUMBER($height_mm) }.

## Specimen and apparatus

report_no_dry_mass = No dry mass was given, so there is no water content or dry density.
report_calibration_unknown = Another machine recorded the curves, and its calibration is not known here.

## Procedure

report_end_mobilization = { $target_fraction } of the predicted peak displacement
report_end_interval = once the predicted peak's interval is { $width_fraction } wide
report_end_displacement = at { NUMBER($at_mm) }
report_end_peak_drop = a drop of { $drop_fraction } from the peak
report_end_failure_limit = at the failure limit
report_drainage_rule = Drainage: failure must take the longest of these: { COUNT($times) ->
        [0] none was set
       *[other] { $times }
    }.
report_drainage_factor = { $factor }·{ $time }
report_drainage_minimum = { LIST($times_min, join: " or ") }
report_drainage_unchecked = { report_stages }: no such time was known, so drainage was not checked.
report_times_of_earlier_load = { report_stages }: the consolidation could not be analysed, so the times are those of the last load on the specimen that could.
report_corrections = Corrections: { COUNT($corrections) ->
        [0] none. Both stresses are on the initial area.
       *[other] { LIST($corrections, join: " ") }
    }
report_no_deviation = None was detected.
report_no_standard_checked = The program does not check a test against any standard: that is for the laboratory to confirm.
report_no_events = No fault, gap, warning or operator's command was recorded.
report_more_events = { $count } more are in the JSON export.

## The certificate

report_issued_despite_doubt = It was issued for this reason: { $reason }
report_failure_criterion = { report_stages }, failure criterion: { CLAUSE($criterion) }.
report_initial_area = Stresses are on the initial area.
report_replaces = This replaces certificate { $title }. { $correction }
report_predicted = { report_stages }: the peak is predicted, not measured.
report_scope = { $has_address ->
        [yes] Tested at the address above, unless noted.{" "}
       *[no] {""}
    }The results relate only to the items tested.
report_readings_digest = { $source }, SHA-256 of the readings: { $digest }
report_file_digest = { $name }, SHA-256 of the file: { $digest }

## Deviations

report_rate_changed = the rate changed during shearing: { $steps }
report_rate_set = the operator set the rate to { $rate_mm_per_min }
report_paused = paused by the operator{ $for_min ->
        [none] {""}
       *[other] {" "}for { NUMBER($for_min, figures: 3) }
    }{ $is_shearing ->
        [yes] {" "}during shearing
       *[no] , outside shearing
    }
