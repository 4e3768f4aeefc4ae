### Starting, resuming and ending a run, and the loop that drives it.

run_not_resumable = { $folder }: this test is { $state }, so there is nothing to resume.
run_simulator_ended = { $folder }: its simulator ended with it, so it cannot be resumed. Run it again.
run_went_on_meanwhile = { $folder }: the test has gone on meanwhile. Try again.
run_gap_of_unknown_length = No readings for an unknown time, as the PC's clock has changed
run_resumed = Resumed in stage { $stage }
run_not_started = The test was not started: { CLAUSE($reason) }.
run_rig_not_ready = Rig { $rig } is not ready: the { $sensor } gives no value ({ $cause ->
        [none] no reply
       *[other] { $cause }
    }).
run_not_live = the test is { $state }.
run_stopped_before_start = stopped from { $source } before it began
run_command = { $command }, from { $source }
run_program_shut_down = the program was shut down
run_pc_may_sleep = This PC could not be kept awake
    .advice = Turn sleep off in its settings
run_no_results = No results: { $error }
run_disk_silent = the disk does not answer
run_trouble = { CLAUSE($cause) }
run_unexpected_error = unexpected { $kind }: { $error }
run_command_failed = a command failed unexpectedly: { $error }
run_simulator = the simulator
run_replay_options = The replay's options
