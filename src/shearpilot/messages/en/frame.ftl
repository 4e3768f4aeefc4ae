### The frame check: measuring the frame itself, with a steel dummy or with the empty box.

frame_options = These options do not go together.
    .terminal = --frame needs --box, and goes without --move, --load and --watch. --box, --push-only and --reads-tension need --frame.
frame_not_calibrated = The frame cannot be checked yet. Calibrate { $sensor } first.
frame_friction_by_hand = The friction of the box cannot be measured here, because this rig's motor is run by hand. Run the empty box yourself, read the shear force, and give it as the box friction in the plan's corrections.
frame_rig_is_loaded = Nothing was moved, because the rig carries a load: { NUMBER($shear_n) } of shear force and { NUMBER($normal_n) } of normal force. Unload it and take the specimen out. If nothing presses on the load cells, zero them.
frame_no_room = The box must slide { $needed_mm } forwards, which is beyond the travel limit. Move the drive back first.

## As it goes

frame_measuring_noise = Measuring the noise of each sensor at rest.
frame_pushing = Pushing on the dummy in steps, up to { NUMBER($force_n) }.
frame_pulling = Pulling on the dummy in steps, up to { NUMBER($force_n) }.
frame_pressing = Pressing on the dummy in steps, up to { NUMBER($force_n) }.
frame_sliding = Sliding the empty box { $distance_mm } forwards, and back.
frame_unloading = Unloading.
frame_unloaded = The frame is unloaded.
frame_done = The frame has been checked, and is unloaded. Save the check to use it.
frame_saved = Saved in { $path }. Tests in a box of this size use it from now on.
frame_nothing_to_save = There is no new frame check to save. Check the frame first.
frame_interrupted = { SENTENCE($cause) } { $advice }
frame_may_be_loaded = The frame check did not finish, and nothing was saved. The drive stays where it stopped, so a shear load may still be on. Before you open the box, unload the rig{ $audience ->
        [terminal] {" "}(`shearpilot jog --unload`)
       *[other] {""}
    }.

## Why nothing is saved

frame_nothing_resists = Nothing was saved: the drive met no steel dummy. Put in one that locks both halves of the box, and bring the drive up to the box.
frame_gave_way = Nothing was saved: what is in the box gave way at about { NUMBER($force_n) }, as a soil does. Put in a steel dummy that locks both halves. If it is in, check that the drive does not stall and that the load cell does not clip.
frame_not_elastic = Nothing was saved: under the { $is_vertical ->
        [yes] normal
       *[no] shear
    } load, what is in the box did not spring back as steel does. Put in a steel dummy, and tighten any loose part.
frame_settled = Nothing was saved: the cap stayed { NUMBER($left_mm, decimals: 3) } lower after the load, as on a soil. Put in a steel dummy. If it is in, it has now bedded in, so check again.
frame_load_missed = Nothing was saved: the normal load cell read { NUMBER($read_n) } for { NUMBER($asked_n) }. Check that the ram presses on the dummy, and check both calibrations.
frame_vertical_reversed = Nothing was saved: the vertical gauge rose under the load. Compression must read positive, so reverse the gauge.
frame_gauge_outruns_drive = Nothing was saved: the horizontal gauge moved further than the drive. Check its calibration, and the drive's gearing.
frame_force_against_drive = Stopped: the shear force changes against the drive. Forward shear must read positive, so try the directions.
frame_not_released = The shear load did not come off: { NUMBER($force_n) } is left.
frame_box_not_empty = Nothing was saved: the force passed { NUMBER($force_n) }, which is too much for an empty box. Take out the dummy or the specimen, the cap, the weights and the locking screws.
frame_box_did_not_move = Nothing was saved: the horizontal gauge shows that the box did not slide. Bring the drive up to the box, and set the gauge against it.
frame_friction_unsteady = Nothing was saved: the force changed by { NUMBER($change_n, decimals: 1) } over the last { $over_mm }, which friction does not do. Empty and clean the box, and bring the drive up to it.
frame_friction_rose_slowly = Nothing was saved: the force took { NUMBER($over_mm) } to build up, as that of a soil does. Empty and clean the box, and take the weights off.
frame_friction_uneven = Nothing was saved: the forces forwards and backwards are centred on { NUMBER($zero_n, decimals: 1) }, and not on zero. Zero the load cell while nothing touches it. If the drive cannot pull the box, { $audience ->
        [terminal] add --push-only.
       *[other] choose to push only.
    }

## What could not be measured

frame_drive_has_no_count = Horizontal compliance and backlash were not measured, because this motor has no count. No correction needs them, since the horizontal gauge gives the displacement.
frame_no_vertical_gauge = Vertical compliance was not measured, because the rig has no vertical gauge.
frame_dead_weights = Vertical compliance was not measured, because the rig has dead weights. Hang known weights on the dummy, read the vertical gauge, and give the result in the plan's corrections.
frame_not_pulled = Backlash was not measured, because that needs a pull on the dummy, and a load cell that reads tension.
frame_no_tension_seen = Backlash was not measured: the load cell showed no tension within the distance that is safe to pull without it. Either it reads none, or the backlash is longer. Pull on the load cell by hand. If the shear force goes below zero, check again{ $audience ->
        [terminal] {" "}with --reads-tension.
       *[other] , and tick that the load cell reads tension.
    }
frame_could_not_pull = Backlash was not measured: the drive met nothing on its way back. It may not be tied to the box, or it reached its travel limit.
frame_left_forwards = This motor only goes forwards, so the friction is from the load cell's reading at rest. Wind the box back by hand.
frame_gauge_sees_frame = The horizontal gauge moved by { NUMBER($compliance_mm_per_kn) } with the box locked, so it sees a part of the frame. Mount it across the two halves, or give that value as the horizontal compliance in the plan's corrections.

## What was measured

frame_compliance = Horizontal compliance: { NUMBER($compliance_mm_per_kn) }{ $hysteresis_mm ->
        [none] {""}
       *[other] , with { NUMBER($hysteresis_mm, decimals: 3) } of hysteresis
    }
frame_backlash = Backlash: { NUMBER($backlash_mm, decimals: 3) }
frame_vertical_compliance = Vertical compliance: { NUMBER($compliance_mm_per_kn) }
frame_box_friction = Box friction: { NUMBER($friction_n, decimals: 1) }
frame_sensor = Noise of { $sensor }: { NUMBER($noise, figures: 2) }{ $resolution ->
        [none] {""}
       *[other] , in steps of { NUMBER($resolution, figures: 2) }
    }
frame_checked_on = Frame check of { $date }{ $box_mm ->
        [none] {""}
       *[other] , with the box of { $box_mm }
    }:
frame_never_checked = No check of the frame's compliance and friction was on record.

## Before a test

frame_check_of_other_box = The frame was checked with another box than this one of { $box_mm }, so some of its corrections are not made.
    .advice = Check the frame with this box.
frame_check_old = The corrections are from a frame check of { $date }, which is over a year ago.
    .advice = Check the frame again.
