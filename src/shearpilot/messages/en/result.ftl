### The results of a test.

result_simulated = SIMULATED TEST. No specimen was sheared on a real rig, and these results are not for design.

## Findings on a stage or a residual strength.

result_no_peak = no peak: the stress was still rising where the curve ends
result_normal_stress_unknown = the normal stress was still changing, so its value at the stop stands for the peak's
result_predicted_under_changing_load = its peak was predicted while the normal stress was changing
result_prediction_unsupported = no stage that passed its checks was sheared to failure to support its prediction
result_sheared_in_reverse = its return sheared it in reverse, to { NUMBER($reverse_kpa) }
result_residual_above_peak = it is above the peak strength, so one of the two is wrong

## Warnings.

result_stage_without_peak = Stage { $stage } has too little curve to predict a peak, and is in no envelope.
result_stage_invalid = Stage { $stage } is invalid, and is in no envelope.
result_stage_unfinished = Stage { $stage } was not finished, and is in no envelope.
result_peak_uncertain = { COUNT($stages) ->
        [one] Stage
       *[other] Stages
    } { LIST($stages, join: "and") }: the predicted peak is uncertain{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
result_recording_ended = Stage { $stage } ran out of recording.
result_still_rising = { COUNT($stages) ->
        [one] Stage
       *[other] Stages
    } { LIST($stages, join: "and") }: still rising at the end, so the largest reading may be too low.
result_changing_load = Peaks were predicted while the normal stress was changing, which the method does not allow for. The uncorrected envelope has only measured stresses.
result_last_doubt = { SENTENCE($doubt) }
result_residual_not_steady = The strength at { NUMBER($normal_kpa, figures: 4) } was not yet steady after { $traverses } traverses, so the residual strength may be lower.

## The failure criterion of a stage.

result_criterion_invalid = None: the stage is invalid
result_criterion_left_out = None: the stage is left out
result_criterion_picked = Shear stress at a chosen displacement of { NUMBER($at_mm) }
result_criterion_too_little_curve = None: stopped before failure, with too little curve to predict a peak
result_criterion_predicted = PREDICTED peak, not measured: the stage was stopped before failure
result_criterion_failure_limit = Largest measured shear stress up to the failure limit
result_criterion_largest = Largest measured shear stress
result_criterion_no_peak = Largest measured shear stress, with no peak

## Deviations from the usual method.

result_multistage = Multistage test: one specimen was sheared at more than one normal stress. The usual method takes a fresh specimen for each, and ISO 17892-10 does not cover staged tests.
result_not_completed = The test was not completed ({ $state }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }).
result_plan_changed = The plan was changed during { $source ->
        [none] the test
       *[other] { $source }, which counts its stages from 1
    }. { SENTENCE($change) }
result_deviation = { COUNT($stages) ->
        [one] Stage
       *[other] Stages
    } { LIST($stages, join: "and") }: { CLAUSE($departure) }.
result_stopped_early = stopped before failure. The peak is predicted, not measured
result_ended_by_operator = ended by the operator
result_constant_volume = sheared at constant volume
result_constant_stiffness = sheared at constant normal stiffness
result_shear_load_held = the shear load was kept on while the next normal load was applied
result_stress_control = sheared under stress control
result_creep_holds = planned with creep holds
result_relaxation_holds = planned with relaxation holds
result_history = taken through a history before shearing
result_cycled = cycled before shearing
result_resumed = interrupted, and resumed later
result_gaps = the readings have gaps

## Several runs or files as one test.

result_simulated_with_real = { $source } is simulated, so it cannot join a real test. Leave it out.
result_files_unchecked = { LIST($files, join: "and") } were recorded by another machine, so their sensors were not checked here.
result_source_unchecked = { $source } was recorded by { $is_run ->
        [yes] an earlier release
       *[no] another machine
    }, so its sensors were not checked here.

## Curves from a file.

result_no_curve_within_limit = { $name }: has no curve within { $limit_mm }. Raise { $audience ->
        [terminal] --failure-limit
       *[other] the failure limit
    }.
result_no_such_curve = { $audience ->
        [terminal] --stopped-early
       *[other] Stopped early
    }: there are { $count } curves. Give numbers from 1 to { $count }.
result_needs_failure_limit = A curve that was stopped early goes nearly as far as a 60 mm box allows, so its peak cannot be predicted without the box's size or the failure limit.
    .terminal = Give --box-size or --failure-limit (box_size or failure_limit in an upload).
    .page = Give one of them.
result_ask_stopped_early = { COUNT($curves) ->
        [one] Curve { LIST($curves, join: "and") } ({ $name }) is still rising where it ends, at { NUMBER($end_mm) }, so its largest reading is not a peak. Was it
       *[other] Curves { LIST($curves, join: "and") } are still rising where they end (the first, { $name }, at { NUMBER($end_mm) }), so their largest readings are not peaks. Were they
    } stopped early?{ $knows_the_limit ->
        [yes] {""}
       *[no] {" "}The box's size is not known, so the failure limit is in doubt.
    }
    .terminal = If so, give --stopped-early { $answer } to have the peaks predicted. Each such curve then shares its specimen with the next, unless you give --separate-specimens. If a curve ends at your failure limit, give --failure-limit or --box-size. An upload and Python call these stopped_early, one_specimen and failure_limit.
    .page = If so, name them under “Curves stopped early” to have their peaks predicted. If a curve ends at your failure limit, give that limit or the box's size.
result_ask_if_failed = { COUNT($curves) ->
        [one] Curve { LIST($curves, join: "and") } ({ $name }) ends at { NUMBER($end_mm) }, well short of the failure limit, with no clear peak. Had the specimen failed, or was it
       *[other] Curves { LIST($curves, join: "and") } end well short of the failure limit, with no clear peak (the first, { $name }, at { NUMBER($end_mm) }). Had the specimens failed, or were they
    } stopped early, in a dip or a stall?
    .terminal = To take the largest reading as the measured peak, give --stopped-early { $if_failed }. To have the peak predicted, give --stopped-early { $if_stopped }. An upload and Python call this stopped_early, which is a list.
    .page = To take the largest reading as the measured peak, { $has_others ->
        [yes] give only { $if_failed } under “Curves stopped early”
       *[no] tick “No curve was stopped early”
    }. To have the peak predicted, name the curve under “Curves stopped early”.
result_found_stopped_early = { COUNT($curves) ->
        [one] Curve { LIST($curves, join: "and") } ends well short of the failure limit, still rising or with no clear peak, and is
       *[other] Curves { LIST($curves, join: "and") } end well short of the failure limit, still rising or with no clear peak, and are
    } taken as stopped early.
result_prediction_limit = Peaks were predicted for a failure limit of { NUMBER($limit_mm) }{ $knows_the_box ->
        [yes] .
       *[no] , since the box's size was not given.
    }
