### Why a plan cannot start on a rig. A page shows each problem beside its field, and names no keys.

preflight_plan_does_not_fit = { $plan ->
        [none] the plan
       *[other] { $plan }: the plan
    } does not fit the rig { $rig }: { $problems }.

## Where the rig stands

preflight_shear_load_on = the shear stress on { $rig } already reads { NUMBER($stress_kpa) }.
    .terminal = Resume its test, or unload it (`shearpilot jog --unload`). If the box is free, zero the load cell (`shearpilot calibrate`).
    .page = Resume its test, or unload it. If the box is free, zero the load cell.
preflight_drive_alarm = the drive of { $rig } reports: { CLAUSE($alarm) }. Fix that first.
preflight_drive_misplaced = the drive of { $rig } stands at { NUMBER($at_mm) }, which leaves the plan too little travel. Move it to between { NUMBER($minimum_mm, figures: 6, unit: "none") } and { NUMBER($maximum_mm, figures: 6) }{ $audience ->
        [terminal] {" "}(`shearpilot jog`).
       *[other] {"."}
    }{ $has_count ->
        [no] {" "}Its position is the horizontal gauge's, which may need a zero.
       *[yes] {""}
    }

## Forces

preflight_normal_force_too_high = { $stress_kpa } needs { NUMBER($force_n) }. Lower it to { NUMBER($maximum_kpa, decimals: 0, round: "down") } or less
preflight_hanger_too_heavy = the hanger alone gives more than { $stress_kpa }. Raise it{ $has_steps ->
        [yes] { $audience ->
                [page] , or use fewer load steps
               *[other] , or lower load_steps
            }
       *[no] {""}
    }
preflight_force_limit_too_high = lower it to the rig's { NUMBER($maximum_n, figures: 6, round: "down") } or less
preflight_shear_force_too_high = a hold, cycle or history needs over { $limit_n }. Lower its stress

## Travel

preflight_travel_lacking = the test needs { NUMBER($needed_mm, figures: 4) } of travel, and the rig goes from { NUMBER($from_mm, figures: 4, unit: "none") } to { NUMBER($to_mm, figures: 4) }
preflight_limit_too_long = { $lack }. Each stage goes on from where the one before it ended. Lower it to { NUMBER($limit_mm, figures: 4, round: "down") }{ $in_stages ->
        [yes] {" "}in every stage that gives more too
       *[no] {""}
    }, or shear fewer stages on one specimen
preflight_traverse_too_long = { $lack }. Lower it
preflight_stages_too_long = { $lack }. Each stage goes on from where the one before it ended. Shorten them, or shear fewer on one specimen

## The drive and its rates

preflight_motor = { $kind ->
        [manual] a motor that is run by hand
       *[plain] a relay-switched motor
    }
preflight_motor_cannot = { $motor } cannot { $key ->
        [control] follow a stress. Set it to "displacement"
        [holds] hold a stress. Remove that hold
        [cycles] follow cycles. Remove them
        [history] follow a history. Remove it
        [boundary] wait for the load. Set it to { $audience ->
                [page] constant load
               *[other] "constant_load"
            }
       *[rate_mm_per_min] change its rate. Give the rate that it is set to
    }
preflight_motor_cannot_reverse = this motor only goes forwards, so it cannot take the shear load off
    .terminal = Set it to "hold", and finish to "hold", with one specimen and no [residual]
    .page = Keep the load on between the stages and at the end, with one specimen and no residual strength
preflight_drained_rate_too_slow = a drained start needs { $rate_mm_per_min }, and the motor cannot go below { NUMBER($minimum_mm_per_min, figures: 6, round: "up", unit: "none") }
    .terminal = Give a rate, or give prediction.expected_peak_displacement_mm if the soil is known to peak late
    .page = Give a rate, or give the expected peak displacement if the soil is known to peak late
preflight_one_rate_only = this motor has one rate, which is set by hand. Remove it, or make it { NUMBER($rate_mm_per_min, figures: 6, unit: "none") }
preflight_rate_too_slow = the motor needs { NUMBER($minimum_mm_per_min, figures: 6, round: "up") } or more. Raise it
preflight_rate_too_fast = { $rate_mm_per_min } is too fast: { $limit }
preflight_row_too_soon = row { $row } comes too soon for this rig. Leave { NUMBER($minimum_min, figures: 3, round: "up") } or more between rows
preflight_row_too_fast = row { $row } is too fast: { $limit }

## Sensors

preflight_needs_vertical_gauge = { $audience ->
        [page] The end of primary consolidation needs a vertical gauge. Wait for a fixed time instead
       *[other] "end_of_primary" needs a vertical gauge. Set it to "time"
    }
preflight_needs_actuator = { $audience ->
        [page] This needs a normal load actuator and a vertical gauge. Set it to constant load
       *[other] "{ $boundary }" needs a normal load actuator and a vertical gauge. Set it to "constant_load"
    }

## Keys that are at odds

preflight_cannot_predict = a peak cannot be predicted while the normal stress changes
    .terminal = Set it to "displacement" or "peak_drop", or give each stage a specimen of its own
    .page = Stop at a given displacement or after the peak, or give each stage a specimen of its own
preflight_key_has_no_effect = it would have no effect
    .terminal = Add { $switch } = "{ $value }", or remove it
    .page = Choose the setting that uses it, or clear it
preflight_nothing_to_flood = it would have no effect
    .terminal = Add specimen.submerged = true, or remove it
    .page = Mark the specimen as submerged, or change this
preflight_seating_too_high = { $stress_kpa } is more than the first load. Lower it to { NUMBER($maximum_kpa, figures: 4, round: "down") } or less, or { $audience ->
        [page] flood the box after the first load
       *[other] remove it and set when to "first_load"
    }
preflight_particle_too_large = { $misfit }. Sieve the soil, or use a larger box
preflight_gap_too_wide = { $gap_mm } is over half the specimen's height. Check its unit
