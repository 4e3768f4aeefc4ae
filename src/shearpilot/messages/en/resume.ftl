### A rig that is no longer as its record left it.

resume_two_answers = { $sensor } cannot both get a new zero and be trusted. Choose one.
resume_no_such_sensor = this rig has no { $audience ->
        [terminal] { $name }
       *[other] such sensor
    }. Name a sensor that it has.
resume_refused = cannot resume: { $reason }. Nothing was moved. All that was recorded is safe, and { $audience ->
        [terminal] `shearpilot report`
       *[other] the report
    } gives any finished stage.

## The reasons for that

resume_box_moved = the box has moved { NUMBER($moved_mm, sign: "always") }, beyond its last recorded command
    .terminal = To go on from there with the results marked doubtful, trust the drive (--trust shear_drive)
    .page = To go on from there with the results marked doubtful, trust the drive
resume_drive_moved = the drive has moved { NUMBER($moved_mm, sign: "always") }, beyond its last recorded command
    .terminal = If only its count has changed, give it a new zero (--new-zero shear_drive)
    .page = If only its count has changed, give it a new zero
resume_box_ran_on = the box has moved { NUMBER($moved_mm, sign: "always") } by its gauge since the last reading
    .terminal = If its motor ran on, trust the drive (--trust shear_drive), and the results will be marked doubtful. If only the gauge's zero has shifted, give it a new one (--new-zero horizontal_gauge)
    .page = If its motor ran on, trust the drive, and the results will be marked doubtful. If only the gauge's zero has shifted, give it a new one
resume_gauge_not_following = the horizontal gauge has still not moved, though the drive has gone { NUMBER($for_mm) }
    .advice = Check whether the gauge is frozen, or the drive has stalled or slipped
    .terminal = If the gauge was right, trust it (--trust horizontal_gauge)
    .page = If the gauge was right, trust it
resume_set_point_lost = the rig has lost its normal load: it is set to { NUMBER($held_n) } instead of { NUMBER($target_n) }
    .terminal = Set it to that again (`shearpilot jog --normal-force { NUMBER($target, decimals: 0) }`)
    .page = Set it to that again
resume_load_too_high = the normal load is { NUMBER($force_n) } instead of { NUMBER($target_n) }
resume_load_lost = the rig has lost its normal load: { NUMBER($force_n) } instead of { NUMBER($target_n) }
resume_sensor_changed = { $seen }
    .advice = { $advice }
    .terminal = If only its zero has shifted, give it a new zero (--new-zero { $name }). If the change is real, trust it (--trust { $name }), and the results will be marked doubtful
    .page = If only its zero has shifted, give it a new zero. If the change is real, trust it, and the results will be marked doubtful
resume_gauge_moved = the box has moved { NUMBER($moved_mm, sign: "always") } by its gauge, beyond its last recorded command
resume_height_changed = the specimen's height has changed by { NUMBER($by_mm, sign: "always") } by its gauge

## What stays with the results

resume_sensor_trusted = { $seen }, and the operator resumed with it as it was
resume_drive_trusted = the drive has moved { NUMBER($moved_mm, sign: "always") }, beyond its last recorded command, and the operator resumed with it there
resume_run_on_accepted = the box has moved { NUMBER($moved_mm, sign: "always") } by its gauge since the last reading, and the test was resumed with it there
resume_count_lost = the drive has lost its count, but the gauge shows that the box has not moved
resume_count_reset = the drive was given a new zero, with no gauge to show that the box had not moved
resume_force_zeroed = the { $sensor } was given a new zero ({ NUMBER($by_n, decimals: 1, sign: "always") })
resume_gauge_zeroed = the { $sensor } was given a new zero ({ NUMBER($by_mm, decimals: 3, sign: "always") })
resume_zero_assumed = { $note }, which assumes that it had not really changed
