### Following the log of a frame that another program drives.

## Calls

watch_shear_next = Stage { $stage }: { $is_fresh ->
        [yes] mount the specimen
       *[no] take the shear load off
    }, apply { NUMBER($stress_kpa, figures: 4) }, let it consolidate, and start shearing on the frame.
watch_stage_began = Stage { $stage } { $again ->
        [yes] began again
       *[no] began
    }, under { NUMBER($normal_stress_kpa, figures: 4) }. { $to_failure ->
        [yes] It goes to failure.{" "}
       *[no] {""}
    }The failure limit is { $limit_mm }.
watch_get_ready = Be ready to stop stage { $stage }, { $after_the_peak ->
        [yes] once it is past its peak, or at the latest at
       *[no] at about
    } { NUMBER($at_mm) }.
watch_stop = Stage { $stage } { $reason }, with the box at { NUMBER($at_mm) }.
watch_stop_now = { $call } The box has since moved { NUMBER($beyond_mm) }.
watch_go_on_if_last = If this is the last stage, go on to failure.
watch_left_early = Stage { $stage } has ended in the log before its stop. Shear it again, or end the stage here.

## The log

watch_file_unreadable = { $path }: { $cause }. Waiting for it.
watch_file_not_answering = { $path }: its disk or network does not answer. Waiting for it.
watch_log_is_back = The log is being followed again.
watch_no_log_yet = { $path } has no log yet. Waiting for one.
watch_other_file = Now following { $path }.
watch_old_readings = The log holds { $count } readings already. They are left out, except for a shear that is still going on.
watch_resumed = Following the log again, from where it was left.

## Findings

watch_stopped = its stop was { $in_time ->
        [yes] called
       *[no] due, but not called in time,
    } at { NUMBER($called_mm) }, and the frame stopped at { NUMBER($at_mm) }
watch_stopped_uncalled = the frame stopped at { NUMBER($at_mm) }, before its stop was called
watch_sheared_before = it was begun again, after being sheared to { NUMBER($at_mm) }
watch_other_normal_stress = the log has a normal stress of { NUMBER($logged_kpa) }, not the planned { $planned_kpa }
    .advice = Check the load
watch_other_box = the log states a box of { $box }, which is not the plan's
    .advice = Check the plan's box, since forces are divided by its area
watch_normal_stress_assumed = its normal stress is not known, so that of the stage before is used

## What was not checked

watch_unchecked_frame = The frame was run by its own program, and the readings are from its log. Its sensors were not checked against each other, and consolidation was not followed.
watch_unchecked_rate = { $is_stated ->
        [yes] The rate of shearing is the planned one, and was not measured.
       *[no] The rate of shearing is not known, so drainage was not checked.
    }
watch_unchecked_normal_stress = The log has no readings of the normal load, so a load that came off or was wrong may not show.
watch_unchecked_box = No square or round box was stated, so one of { $size_mm } is assumed.

## Starting and ending

watch_normal_stress_missing = { $path }: the normal stress is missing. Give one for each stage in kPa{ $audience ->
        [terminal] , such as --normal-stress 50,100,200
       *[other] {""}
    }.
watch_last_stage_unknown = It is not known which stage is the last, so an early stop is called for each.
    .terminal = To shear the last one to failure, give --last-stage, or all the normal stresses.
watch_box_assumed = No box is stated, so the stops are called as for one of { $size_mm }.
    .terminal = If yours has another size, start again with --box-size.
watch_needs_one_log = Name one log, or its folder.
    .terminal = To see a simulated one, give --demo alone.
watch_plan_and_options = The plan says how the stages are sheared and predicted.
    .terminal = Leave out --plan, or the options that say so too.
watch_cannot_follow = this needs a frame that shearpilot drives. A log is followed only in steady shear under a constant load.
watch_box_differs = the options for reading the log have another box. Make the two agree.
watch_run_is_driven = { $folder }: this run follows no log. Choose another folder.
watch_run_of_other_log = { $folder }: this run follows { $path }. Name that log, or choose another folder.
watch_ended_at_a_stop = it was followed only until a stop
watch_ended_when_idle = the log stopped growing
watch_recorded = The run is in { $folder }.{ $is_resumable ->
        [yes] {" "}It is not finished. The same command carries it on.
       *[no] {""}
    }

## As a rig

watch_command_does_not_fit = That cannot be done now. Another program drives this frame, and only its log is followed.
watch_cannot_stop = another program drives it, and only its log is followed
watch_has_no_bench = { $rig } is a followed log, so it has no motor, sensors or calibrations here.
watch_preview_box = Forces are shown on a box of { $size_mm }. A test uses the box of its plan.
watch_not_a_log = { $rig } is not a followed log.
