### Any kind of drive.

drive_stop_came_first = a stop came first
drive_restarted_on_opening = { $instrument } restarted as its port opened, so the travel limits count from where it stands.
drive_beyond_travel = { $position_mm } is beyond the rig's travel limits
drive_invalid_rate = { $rate_mm_per_min } is no rate
drive_zero_failed = The drive's zero was not set: { $problem }.
drive_last_stop_unconfirmed = The drive did not confirm its last stop
    .advice = Check that it is still.
drive_enable_dropped = its enable line has dropped
    .advice = Check whether that module has restarted
drive_no_zero_command = its profile has no command for that
    .advice = Set it with the drive's own software or panel, or add `zero` under [drive] in a copy of the profile
drive_stop_under_way = a stop is still under way
drive_restarted = its controller has restarted, and may have lost its position
drive_still_moving = it is still moving after a stop
drive_far_from_target = it stands { NUMBER($distance_mm, decimals: 2) } from the target, which is more than a short move
drive_is_manual = this rig's motor is run by hand
drive_no_gauge = the horizontal gauge gives no value
drive_restarted_before_move = its controller has restarted
drive_no_answer = no answer
drive_move_failed = The drive did not take a move: { $problem }.
drive_stop_failed = The drive did not confirm a stop: { $problem }.
drive_problem = the drive: { $problem }
