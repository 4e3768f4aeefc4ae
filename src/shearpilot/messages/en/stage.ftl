### The shearing of a stage: its events, its findings and its verdict.

stage_ended = Stage { $stage } { $reason }, and stopped at { NUMBER($at_mm) }
stage_warning = stage { $stage }: { $warning }
stage_prediction_overdue = the prediction is overdue
stage_stop_is_near = be ready to stop the motor, at about { NUMBER($at_mm) }
stage_creep_hold_began = Holding { NUMBER($stress_kpa) } for { $duration_min }
stage_relaxation_hold_began = Holding { NUMBER($at_mm, decimals: 3) }, from { NUMBER($stress_kpa) }, for { $duration_min }
stage_hold_ended = The { $keep ->
        [displacement] relaxation
       *[stress] creep
    } hold has ended, at { NUMBER($at_mm, decimals: 3) } and { NUMBER($stress_kpa) }

## Notes

stage_holds_missed = it ended with { $count } of its holds not done
stage_past_peak = sheared past its peak, which may weaken the later stages
stage_interval_not_reached = it stopped near its peak before the interval was { NUMBER($width_fraction) } wide

## Doubts

stage_overconsolidated = the specimen has already carried { $stress_kpa }, so it is overconsolidated
stage_no_clear_peak = the { $stop_reason ->
        [recording_ended] recording
       *[travel_limit] drive's travel
    } ended with no clear peak, so the strength may be higher
stage_gap_before_stop = the readings broke off just before the stop, and the prediction rests on that part
stage_fall_before_stop = the shear stress fell just before the stop, and the prediction rests on that part
stage_normal_stress_off = the normal stress in shear was { $varied ->
        [yes] { NUMBER($minimum_kpa, unit: "none") } to { NUMBER($maximum_kpa) }
       *[no] { NUMBER($maximum_kpa) }
    }, not the planned { $planned_kpa }
stage_undrained = it may not have been drained: failure { $basis ->
        [predicted] would have taken
       *[measured] took
    } { NUMBER($took_min, figures: 2) }, and drainage needs { NUMBER($needed_min, figures: 2) }
stage_too_little_curve = it has too little curve to predict a peak
stage_peak_too_low = the peak is only { NUMBER($ratio, decimals: 2) } of the normal stress, less than nearly any soil
    .advice = Check the shear load cell's unit, and the normal load
stage_loaded_earlier = it carried { NUMBER($stress_kpa) } before it was sheared, so its peak may have been passed then
stage_prediction_unreliable = its prediction cannot be relied on: { $doubt }
stage_weakened = { $harm }, which may have weakened it
stage_weakens_later = { $harm }, which may weaken it in the later stages
stage_harm_past_peak = stage { $stage } sheared the specimen past its peak
stage_harm_at_peak = stage { $stage } probably took the specimen to its peak
stage_harm_on_return = the return after stage { $stage } neared its strength

## Verdicts

stage_checks_passed = Stage { $stage }: checks passed so far.
stage_casts_doubt = Stage { $stage } makes what follows doubtful: { LIST($reasons, join: "; ") }. Its own peak has passed the checks so far.
stage_verdict = Stage { $stage } is { $verdict }: { LIST($reasons, join: "; ") }.
