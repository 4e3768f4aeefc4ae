### A rig outside a test: moving it by hand, seating, unloading and trying its directions.

bench_key_missing = missing. The action { $action } needs it.
bench_key_surplus = does not go with the action { $action }. Remove it.
bench_busy = The rig is busy. Wait for it, or stop it.
bench_test_started = A test was started.
bench_jog_stopped = Stopped.
bench_stopped = Stopped: { CLAUSE($cause) }.
bench_stopped_from = Stopped from { $source }.
bench_stopped_nobody_connected = Stopped, because nobody was connected any more.
bench_stopped_page_silent = Stopped, because nothing more was heard from the page.
bench_drive_alarm = The drive reports: { CLAUSE($alarm) }.
bench_out_of_range = { $value } is outside this rig's range, { NUMBER($low, figures: 6, unit: "none") } to { NUMBER($high, figures: 6) }.
bench_target = The target
bench_load_to_add = The load to add
bench_motor_run_by_hand = This rig's motor is run by hand, so shearpilot cannot move it.
bench_gauge_not_calibrated = The motor cannot be run yet: its travel is read from the horizontal gauge. Calibrate that first{ $audience ->
        [terminal] {" "}(`shearpilot calibrate horizontal_gauge`)
       *[other] {""}
    }.
bench_load_cell_not_calibrated = The drive cannot be moved yet: the force limit means nothing until the load cell is calibrated. Calibrate it first{ $audience ->
        [terminal] {" "}(`shearpilot calibrate shear_force`)
       *[other] {""}
    }.
bench_has_dead_weights = this rig has dead weights, so change the load by hand.
bench_load_set = The normal load is set to { $force_n }.
bench_moving = Moving { $forwards ->
        [yes] forwards
       *[no] backwards
    }.
bench_moving_between = Moving from { NUMBER($from_mm, decimals: 3, unit: "none") } to { NUMBER($to_mm, decimals: 3) } at { $rate_mm_per_min }.
    .terminal = Ctrl+C stops.
bench_arrived = The drive is at { NUMBER($at_mm, decimals: 3) }.
bench_at_travel_limit = The drive is at { NUMBER($at_mm, decimals: 3) }, its travel limit.
bench_zero_is_the_gauges = This drive's position is the horizontal gauge's. Zero that instead.
bench_zero_under_load = The drive's zero was not set: it may be under load. Unload it first.
bench_zero_not_taken = The drive took the command, but still counts { NUMBER($at_mm, decimals: 3) }. Check its profile.
bench_zero_set = The drive now counts from here.
bench_force_implausible = Stopped: a shear force of { NUMBER($force_n) } is implausible.
bench_force_limit = Stopped at { NUMBER($at_mm, decimals: 3) }: { CLAUSE($cause) }.
bench_stopped_by_alarm = Stopped: the drive reports: { CLAUSE($alarm) }.
bench_drive_off_course = Stopped: the drive's position ({ NUMBER($at_mm, decimals: 3) }) does not follow its commands. Check the scale and sign of its position in the profile.
bench_drive_stalled = Stopped: the drive has stalled at { NUMBER($at_mm, decimals: 3) }. Check that it is enabled.
bench_gauge_against_motor = Stopped: the gauge moves against the motor. Check the direction of both.
bench_motor_still_runs = The box has moved { NUMBER($moved_mm, sign: "always") } while its motor should be off. Switch the motor off at the mains if it still runs.
bench_gauge_still = Stopped: the gauge has stayed at { NUMBER($at_mm, decimals: 3) }. Check that the motor runs, and at the rate given.

## Seating and unloading

bench_seating = Taking up the backlash.
bench_load_cell_unsteady = The shear load cell gives no steady value, so nothing was moved.
bench_no_contact = The drive met nothing in { NUMBER($within_mm, decimals: 1) }. Check that the box is in place.
bench_seated = The box is seated, with the drive at { NUMBER($at_mm, decimals: 3) }.
bench_releasing = Backing the shear load off.
bench_returning = Returning to zero.
bench_removing_normal_load = Taking the normal load off.
bench_take_weights_off = Now take all the weights off the hanger{ $mass_kg ->
        [none] {""}
       *[other] : about { NUMBER($mass_kg, decimals: 1) }
    }.{ $is_back ->
        [yes] {""}
       *[no] {" "}Then unload again.
    }
bench_unloaded = The rig is unloaded, and the specimen can be taken out.
bench_normal_load_left = The normal load did not come off: { NUMBER($left_n) } is left. Keep your hands clear.

## Trying the directions

bench_trying_directions = Trying the directions.
bench_directions_tried = The directions have been tried.
bench_direction_of_drive = went { $distance_mm } and came back. If the box did not go { $forwards ->
        [yes] forwards
       *[no] backwards
    } first, { $audience ->
        [terminal] change reversed in [{ $role }]
       *[other] reverse { $part } in the set-up
    }{ $is_relay_switched ->
        [yes] , and swap the motor's wires
       *[no] {""}
    }
bench_direction_unsteady = gave no steady value
bench_direction_not_calibrated = is not calibrated; its raw value changed by { NUMBER($raw_change, figures: 4, sign: "always") }
bench_direction_unchanged = did not change. Check that it is in contact, and on this input. A gauge also stays still if the move is shorter than the backlash
bench_direction_hardly_changed = hardly changed. Press on it by hand, and watch it{ $audience ->
        [terminal] {" "}(`shearpilot check --watch`)
       *[other] {""}
    }
bench_direction_reversed = changed by { NUMBER($change, figures: 4, sign: "always") }, the wrong way
    .terminal = Change reversed in [{ $table }]
    .page = Reverse it in the set-up
bench_direction_off_scale = changed by { NUMBER($change, figures: 4, sign: "always") }, not { NUMBER($expected, figures: 4, sign: "always", unit: "none") }. Check { $is_gauge ->
        [yes] the gearing, backlash
       *[no] the actuator
    } and the calibration
bench_direction_right_after_backlash = changed by { NUMBER($moved_mm, figures: 4, sign: "always") }, as it should after a backlash of about { NUMBER($backlash_mm) }
bench_direction_mostly_backlash = changed by { NUMBER($moved_mm, figures: 4, sign: "always") }, at the end of the move. The rest may be backlash, so try a longer move to check its scale
bench_direction_right = changed by { NUMBER($change, figures: 4, sign: "always") }, as it should

## Checking a rig

bench_part_problem = { $part }: { CLAUSE($problem) }.
bench_direction_problem = { $part } { $problem }.
bench_nothing_moved = Nothing was moved, because of the above.
bench_not_calibrated = not calibrated{ $audience ->
        [terminal] {" "}(`shearpilot calibrate { $sensor }`)
       *[other] {""}
    }
bench_value_implausible = { $value } is implausible. Check its cable and its calibration
