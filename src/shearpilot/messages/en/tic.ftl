### A Pololu Tic.

tic_invalid_state = it sent a state of { $state }, which no Tic has
tic_not_recognised = it does not answer as a Tic does
    .advice = Check the port and the baud rate
tic_wrong_step_mode = its step mode is not the profile's 1/{ $microsteps }
    .advice = Set that in the Tic Control Center
tic_wrong_control_mode = it would ignore a stop
    .advice = Set its control mode to Serial in the Tic Control Center
tic_wrong_error_response = it would drive to a set position if the PC died
    .advice = Set its soft error response to "Decelerate to hold" in the Tic Control Center
tic_time_out_too_short = its command time-out is { $timeout }
    .advice = Raise it to { NUMBER($minimum, decimals: 0, round: "up") } in the Tic Control Center, or lower poll_period_s
tic_has_error = it has { $error }
tic_had_error = it has had { $error }, and may have lost steps
tic_switched_off = its motor has been switched off, and may have slipped
tic_stopped_abruptly = it was stopped abruptly, and may have lost steps
tic_move_not_held = it does not hold the move that was sent
    .advice = Check that its CRC is off
tic_acceleration_not_held = it does not hold the acceleration that was sent
    .advice = Check that its CRC is off
tic_error = { $bit ->
        [1] a fault of its motor driver
        [2] too low a supply voltage
        [3] a pressed kill switch
        [4] an invalid input
       *[8] a high ERR line
    }
