### Whether a test can be trusted.

verdict_summary = Verdict: { $verdict ->
        [sound] CHECKS PASSED
        [doubtful] DOUBTFUL
        [invalid] INVALID
       *[none] NONE
    }. { COUNT($reasons) ->
        [0] The checks on its readings, procedure and result found no cause for doubt.
       *[other] { LIST($reasons, join: " ") }
    }

## Its reasons.

verdict_ended_early = The test is { $state }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_not_finished = The test is not finished{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
verdict_stage_doubtful = Stage { $stage } is doubtful: { LIST($reasons, join: "; ") }.
verdict_stage_invalid = Stage { $stage } is invalid, and is left out of the envelope: { LIST($reasons, join: "; ") }.
verdict_all_left_out = Every stage is left out.
verdict_impossible_density = { COUNT($stages) ->
        [one] Stage
       *[other] Stages
    } { LIST($stages, join: "and") }: no soil has a bulk density of { NUMBER($density_mg_m3) }.
    .advice = Check the masses and height.
verdict_none_measured = No stage was sheared to failure, so no measured peak supports the predicted ones.
verdict_impossible_envelope = The peaks give an envelope that no soil has, so one of them at least is wrong.
verdict_peaks_scattered = The peaks lie far from one straight line.
verdict_stress_ratio_rises = The stages contradict each other: the peak over the normal stress is { NUMBER($by_fraction) } higher in stage { $higher_stage } than in stage { $lower_stage }, though it seldom rises with the normal stress.
verdict_angle_uncertain = The envelope is too uncertain: the 90 % interval of φ' is { NUMBER($low_deg, unit: "none") } to { NUMBER($high_deg) }.
verdict_strength_uncertain = The envelope is too uncertain: at { NUMBER($normal_kpa) }, the 90 % interval of the strength is { NUMBER($low_kpa, unit: "none") } to { NUMBER($high_kpa) }.
verdict_residual_doubtful = The residual strength at { NUMBER($normal_kpa, figures: 4) } is doubtful: { LIST($reasons, join: "; ") }.
verdict_residual_not_steady = it was not yet steady

## What was not checked.

verdict_no_normal_load_cell = The normal load was not measured, so a load that came off or was wrong may not show.
verdict_no_horizontal_gauge = There is no horizontal gauge, so a drive that slipped or miscounted may not show.
verdict_no_vertical_gauge = There is no vertical gauge, so consolidation and volume change were not followed.
verdict_run_by_hand = The motor was run by hand, so nothing checked the horizontal gauge's travel against it.
verdict_calibration_unchecked = Calibrations are taken on trust: a load cell that was wrong before it took up its load, or a gauge whose scale was wrong at its zero, may not show.
verdict_zero_unchecked = The shear load cell's zero could not be checked after { COUNT($stages) ->
        [one] stage
       *[other] stages
    } { LIST($stages, join: "and") }, so a drift of it may not show.
verdict_gain_unchecked = Nothing measured the shear force a second time, so a slow change of its load cell's gain may not show.
verdict_stage_unchecked = { COUNT($stages) ->
        [one] Stage { LIST($stages, join: "and") } was
       *[other] Stages { LIST($stages, join: "and") } were
    } run by a release that did not check its sensors against each other.
