### The control process, and whoever owns a rig.

owner_motor_run_by_hand = its motor is run by hand
owner_no_answer = it has not answered
owner_port_held = another program holds its port, and does not answer
owner_stop_failed = { CLAUSE($cause) }
owner_service_shut_down = the service was shut down
owner_service_shutting_down = The service is shutting down.
owner_service_crashed = the service or the PC stopped without warning
owner_command_timed_out = The command timed out and was not run.
owner_has_test = { $rig } has a test already. Let it finish, or abort it.
owner_has_no_test = No test is running on { $rig }.
owner_test_not_begun = The test on { $rig } has not begun.
owner_moved_by_hand = { $rig } is being moved by hand. Wait for it, or stop it.
owner_unexpected_error = Unexpected { $kind }: { $error }. The service's log has more.
