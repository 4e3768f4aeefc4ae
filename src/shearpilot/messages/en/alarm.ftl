### Alarms: their titles, their bodies, and their delivery.

alarm_title = { $rig } on { $pc }{ $simulated ->
        [yes] {" "}(simulated)
       *[no] {""}
    }: { $headline }
alarm_fault = fault
alarm_waiting = waiting for you
alarm_doubt = a reading is in doubt
alarm_stage_verdict = { $verdict ->
        [sound] Stage { $stage }: checks passed so far
       *[other] Stage { $stage } is { $verdict }
    }
alarm_stage_casts_doubt = Stage { $stage } makes what follows doubtful
alarm_test_ended = test { $state }
alarm_test_in_doubt = test completed, but { $verdict }

alarm_test_name = Test: { $name }
alarm_specimen_name = Specimen: { $name }
alarm_run_name = Run: { $name }
alarm_sentences = { LIST($sentences, join: " ") }
alarm_verdict_of_test = Verdict: { $verdict ->
        [sound] CHECKS PASSED
        [doubtful] DOUBTFUL
       *[invalid] INVALID
    }.
alarm_ending = The test is { $state }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.
alarm_envelope = From its stages, c' = { NUMBER($cohesion_kpa) }, φ' = { NUMBER($friction_angle_deg) } ({ $basis ->
        [predicted] predicted peaks among them
       *[measured] all peaks measured
    }).
alarm_resumable = It can be resumed from the page.
alarm_not_followed = No stop will be called until the service follows the log again.
alarm_run_resumable = run { $run } can be resumed from the page.

alarm_control_stopped = the control process has stopped
alarm_control_restarting = It is being started again. Nothing moves by itself.
alarm_control_silent = the control process does not answer
alarm_check_the_rigs = Check the rigs, and restart the service.

alarm_backup = { $state ->
        [failed] the backup has failed
        [overdue] the backup is overdue
       *[ok] backups work again
    }
alarm_backup_found_damage = the backup has found damage

alarm_log = { $kind ->
        [stop_near] be ready to stop the shear
        [stop] stop the shear now
        [stop_missed] a stop was not called in time
        [idle] the log has stopped growing
       *[fault] no longer watched
    }
alarm_watch_ended = { $reason }
    .advice = Nothing will say when to stop.
alarm_log_idle = Nothing new in the log for { NUMBER($for_s) }. Check the frame.

alarm_invalid_address = Alarm address { $number } is not an Apprise URL. Write one such as mailtos://USER:PASSWORD@example.com?to=lab@example.com or json://HOST/PATH.
alarm_not_delivered = The alarm { QUOTE($title) } did not reach alarm address { $number }. { $remedy }
alarm_queue_full = Too many are waiting.
alarm_given_up = Check the address and the network.
alarm_retrying = Trying again in { $in_s }.
