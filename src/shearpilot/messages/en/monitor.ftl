### What the integrity monitor has seen.

monitor_doubt = In doubt: { $reason }
monitor_stopped = it was stopped because { $cause }

## A value that cannot be used

monitor_stale = the { $sensor } is stale ({ $problem ->
        [none] no reply
       *[other] { $problem }
    })
monitor_auxiliary_stale = { $sensor } is stale ({ $problem ->
        [none] no reply
       *[other] { $problem }
    })
monitor_implausible = the { $sensor } is implausible ({ $value })
monitor_frozen = the { $sensor } is frozen (at { $value })
monitor_set_point_stale = the normal load's set point is stale ({ $problem })
monitor_set_point_changed = { $seen }
    .advice = Check whether its output module has restarted

## A change between two readings

monitor_force_jumped = the { $sensor } jumped from { NUMBER($from_n, unit: "none") } to { NUMBER($to_n) }
monitor_gauge_jumped = the { $sensor } jumped from { NUMBER($from_mm, decimals: 3, unit: "none") } to { NUMBER($to_mm, decimals: 3) }
monitor_normal_load_lost = the normal load was lost: { NUMBER($force_n) } instead of { NUMBER($target_n) }
monitor_normal_load_too_high = the normal load is too high: { NUMBER($force_n) } instead of { NUMBER($target_n) }
monitor_drive_not_sent = the drive is at { NUMBER($at_mm) }, where it was not sent
monitor_advice_normal_force = Check the normal load, and its load cell's zero and unit
monitor_advice_shear_force = Check the shear load cell's zero and unit, and its cable
monitor_advice_gauge = Check whether the gauge was knocked, zeroed or switched to another unit
monitor_advice_drive = Check whether it has restarted, or something else commands it

## What that change turned out to be

monitor_spike = Left out a spike: { $seen }, and came back
monitor_spikes_left_out = left out { $count } { $count ->
        [one] spike
       *[other] spikes
    } of the { $sensor }
monitor_sensor_fault = { $seen }
    .advice = { $advice }
monitor_step = { $seen }
    .advice = { $advice }
monitor_step_at_rest = { $seen } with the drive at rest
    .advice = { $advice }
monitor_load_disturbed = { $seen }, for a time
    .advice = { $advice }
monitor_load_cell_restarted = the shear force was { NUMBER($before_n) } before an outage and { NUMBER($after_n) } after it, so its load cell may have restarted from zero
    .advice = { $advice }

## A sensor that may be frozen

monitor_froze = the { $sensor } froze for a time
    .advice = Check its cable and its amplifier
monitor_stood_and_jumped = the { $sensor } stood still and then jumped, so it may have been frozen
    .advice = Check its cable and its amplifier
monitor_frozen_at_stop = the { $sensor } may have been frozen at the stop
monitor_part_stood_still = { $sensor } stood still while the rest of the { $channel } changed
    .advice = Check whether it is frozen or jammed
monitor_normal_force_frozen = the normal force is frozen at { $force_n } while its set point changes
    .advice = Check the load cell and the actuator
monitor_shear_force_frozen = the shear force is frozen at { $force_n } while the drive moves
monitor_vertical_gauge_still = the vertical gauge stood still over { NUMBER($over_mm) }
    .advice = Check that it is free and within its stroke
monitor_count_leapt = the drive's count jumped by { NUMBER($by_mm) }, so it may have been frozen
    .advice = Check its cable

## Parts of the rig that disagree

monitor_drive_stalled = the drive has stalled at { NUMBER($at_mm, decimals: 3) }
    .advice = Check the motor and its power
monitor_motor_still_runs = the box has moved { NUMBER($moved_mm, sign: "always") } while its motor should be off
    .advice = Switch the motor off at the mains if it still runs
monitor_shear_force_reversed = the shear force grows against the drive
    .advice = Check the load cell's direction
monitor_no_shear_load = the specimen carries no shear load
    .advice = Check the normal load and the load cell
monitor_gauge_not_following = the horizontal gauge has not followed the drive for { NUMBER($for_mm) }
    .advice = Check whether the gauge is frozen or in another unit, or the drive has stalled or slipped
monitor_gauge_reversed = the horizontal gauge moves against the drive
    .advice = Check the direction of both
monitor_gauge_disagrees = the horizontal gauge moved { NUMBER($gauge_mm) } while { $kind ->
        [plain] the motor ran for
       *[other] the drive moved
    } { NUMBER($drive_mm) }
    .advice = { $kind ->
        [plain] Check that the motor has the plan's rate, and the gauge's unit
       *[other] Check the gauge's unit, the drive's gearing and the coupling
    }
monitor_actuator_disagrees = the normal load cell and its actuator disagree by { NUMBER($by_fraction) }
    .advice = Check the calibration of both
monitor_actuator_drifted = the normal load cell has drifted { NUMBER($by_fraction) } from its actuator
    .advice = Check the calibration of both

## What shows on the whole curve

monitor_shear_stress_stepped = the shear stress stepped by { NUMBER($by_kpa, sign: "always") } at { NUMBER($at_mm) }{ $in_reverse ->
        [yes] {" "}on the way back
       *[no] {""}
    }, { $after ->
        [alone] while the frame did not give or spring back
        [stayed] and stayed there
        [rose] and then rose as before, which a broken specimen does not
       *[smooth] on an otherwise smooth curve
    }
    .advice = Check the shear load cell's zero and unit
monitor_clipped = the shear stress turned level at { NUMBER($stress_kpa) } from { NUMBER($at_mm) }, as it does at the end of a load cell's range
    .advice = Check the range of the shear load cell and its amplifier
monitor_gain_changed = the shear load cell's gain has changed by { NUMBER($by_fraction, sign: "always") }, judged by the frame's compliance
    .advice = Calibrate the shear load cell, and check the frame again
monitor_gauge_stepped = the { $sensor } stepped by { NUMBER($by_mm, decimals: 3, sign: "always") } at { NUMBER($at_mm) }, on an otherwise smooth curve
    .advice = Check whether it was knocked
monitor_interrupted_on_slipping_soil = the readings broke off in this test, which moves its predicted peaks on a soil that slips
