### A served rig.

station_not_found = There is no rig { QUOTE($name) }. This PC has { COUNT($rigs) ->
        [0] none
       *[other] { $rigs }
    }.
station_of_other_pc = { $rig } belongs to { $pc }. Use that PC's service.
station_view_failed = This rig cannot be shown because of an unexpected error. Stop still works. The log has the details.
station_too_many_commands = More than { $count } commands in { $within_s }. Only stops are exempt.
station_held_elsewhere = Another program on this PC has this rig, and may be moving it.
station_unreachable = Its drive has not confirmed a stop ({ $reason }). If it moves, use the rig's own switch.

## Stops

station_stop_failed = { LIST($failures, join: " ") } Use the rig's own switch.{ COUNT($stopped) ->
        [0] {""}
       *[other] {" "}Stopped: { $stopped }.
    }
station_not_confirmed = { $is_trial ->
        [yes] The rig being set up
       *[no] Rig { $rig }
    } did not confirm the stop ({ $reason }).
station_file_invalid = its file has an error
station_start_stopped = The test was not started: stopped from { $source } before it began.
station_move_stopped_early = It was stopped before it began.

## Tests

station_has_a_test = { $rig } has a test on it. Let it finish, or abort it.
station_has_a_test_already = { $rig } has a test already. Let it finish, or abort it.
station_no_test_yet = No test has run on { $rig } since the service was started.
station_no_reading = No whole reading for { NUMBER($for_s) }.
station_no_write = Nothing has been written to the record for { NUMBER($for_s) }.
station_control_crashed = the control process stopped without warning
station_test_interrupted = The test is interrupted: { $reason }
station_not_resumable = { $run } is { $state }. Only the latest test of a free rig can be resumed, and only after an interruption or a fault.

## Between tests

station_bench_command = { $command }, from { $source }
station_control_stopped_move = The control process stopped. Check the rig.
station_unload = Unload, from { $source }
station_unload_ends_resume = Unloading ends the chance to resume the unfinished test.
station_not_resumable_now = The test { $run } can no longer be resumed.
station_then_unloaded = { $reason ->
        [none] the specimen was unloaded
       *[other] { CLAUSE($reason) }; then the specimen was unloaded
    }
station_not_calibrated = { $sensor } has no calibration. Calibrate it first.
station_calibration_overdue = The calibration of { $sensor } was due on { $due }.
station_due_date_passed = that day has come already. Give a later one.
station_point_out_of_range = a value is beyond any sensor. Check the points.
station_demo_keeps_no_calibration = A demo's rig has no file to keep a calibration in.

## Its file

station_unusable = { $rig } cannot be used. { $reason }
station_rig_left_out = A rig is left out. { $reason }
station_profile_left_out = A profile is left out. { $reason }
station_name_taken_by_file = { $path } is left out: another rig is called { $name }.
station_renamed = { $path }: the rig is now called { $name }. Restart the service.
station_demo_has_no_file = A demo's rig has no file.
station_no_setup_in_demo = Rigs cannot be set up in the demo, since it keeps no runs.
station_file_not_editable = { $rig } has no file in the service's own folders, so edit it by hand.
station_path_not_allowed = { $is_played ->
        [yes] no simulator has a port there. Start the simulator, and give the whole path that it prints.
       *[no] only a serial port, or a profile that is offered, can be named here.
    }
station_file_changed = Not saved: somebody has changed this rig's file since you opened it.
    .terminal = Get it again, and make your change to that.
    .page = Discard your changes to see theirs, and then make yours again.
station_not_put_away = { $path } could not be moved to the retired rigs ({ $reason }).
station_listed_in_settings = { $rig } is listed in the service's settings. To retire it, take it out of their rigs, and restart the service.
station_was_renamed = { $rig } was renamed { $name }, from { $source }.
station_was_retired = { $rig } was retired, from { $source }.
station_name_taken = there is a rig called { $name } already. Choose another.
station_name_must_stay = this rig is called { $name }. Rename it as a step of its own.
station_too_many = This PC has { $count } rigs, which is the limit.
station_busy = { $rig } is at work. Change it afterwards.
station_must_be_saved = a rig must be saved before it can do that.
station_watch_first = See the values of these settings first.
station_saved = { $path } was saved, from { $source }.
