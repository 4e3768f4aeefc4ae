### A board that runs Grbl or FluidNC.

grbl_hard_limit = Grbl has halted at a hard limit
    .advice = Free the limit switch, and restart the board
grbl_move_cancelled = Grbl ended a move early, as it does when its feed hold is pressed
    .advice = Check that button
grbl_no_position = its status has no machine position in mm
    .advice = Send it $10=1 and $13=0
grbl_locked = Grbl is locked, by a limit switch or because it wants homing
    .advice = Free the switch, set $22=0, and restart the board
grbl_held = Grbl's feed hold has been pressed
    .advice = Press its resume, or restart the board
grbl_door_was_opened = Grbl's safety door has been opened
    .advice = Close it, and press resume
grbl_asleep = Grbl is asleep
    .advice = Restart the board
grbl_check_mode = Grbl is in its check mode
    .advice = Restart the board
grbl_hold_pressed = Grbl's feed hold is pressed
    .advice = Release it
grbl_door_open = Grbl's safety door is open
    .advice = Close it
grbl_reset_pressed = Grbl's reset button is pressed
    .advice = Release it
grbl_limit_pressed = Grbl's limit switch is pressed
    .advice = Switch off, and turn the drive clear of it by hand
grbl_still_moving = Grbl is still moving
    .advice = Try again
grbl_not_recognised = it does not say that it runs Grbl 1.1 or FluidNC
    .advice = Check the port, or load one
grbl_silent = { $problem }
    .advice = Grbl is also silent after a hard limit, until it is restarted
grbl_unexpected_state = Grbl is in its { $state } state, by another's command
grbl_cannot_set_zero = Grbl counts from where it was switched on
    .advice = Switch it off and on again
grbl_invalid_status = it sent { $reply }, which is no status of Grbl 1.1
grbl_silent_after_alarm = it went silent after an alarm
grbl_fluidnc_too_old = this FluidNC does not list its settings
    .advice = Update it to 3.7.13 or later
grbl_settings_incomplete = its list of settings is incomplete
    .advice = Check the cable
grbl_rejected = Grbl refused { $command }: { $error ->
        [8] it is not idle
        [9] it is locked
        [15] the target is beyond its soft limits
       *[other] { $reply }
    }
grbl_settings_wrong = { LIST($settings, join: ". ") }
grbl_setting_wrong = ${ $number } is { $value }, { $effect ->
        [work_positions] so it reports work positions
        [inches] so it reports inches
        [coarse_steps] which is coarser than the profile's step, so the motor's driver needs more microsteps
        [slow_rate] which is too slow for limits.max_rate_mm_per_min
        [slow_braking] so a stop from limits.max_rate_mm_per_min takes over { $braking_s }
        [releases_motor] so the motor is released after each move
       *[no_hard_limits] so a limit switch does not stop the motor
    }
    .advice = { $config_key ->
        [none] Send it ${ $number }={ $needed }
       *[other] Set { $config_key } to { $needed } in its config file
    }
