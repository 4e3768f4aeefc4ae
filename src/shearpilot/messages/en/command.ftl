### An operator's commands to a running test: what was done, and why one was refused.

command_to_pause = Pause
command_to_continue = Continue
command_to_abort = Abort
command_to_emergency_stop = Emergency stop
command_to_confirm = { $prompt_id ->
        [none] Confirm
       *[other] Confirm prompt { $prompt_id }
    }
command_end_stage = End stage
command_set_rate = Set rate to { $rate_mm_per_min }
command_set_target = Set target to { $target_fraction }
command_extend_consolidation = Extend consolidation by { $by_min }

## Errors

command_key_misplaced = { $key } goes with the action { LIST($actions, join: " or ") }, and with no other.
command_test_has_ended = the test is { $state }.
command_wrong_state = cannot { $trigger } a test that is { $state }.
command_wrong_prompt = that confirms prompt { $prompt_id }, but prompt { $waiting_id } is waiting: { $prompt }
command_not_consolidating = no consolidation is under way.
command_nothing_to_end = nothing can be ended while the test is { $phase }.
command_rate_too_fast = { $limit }.
command_plan_has_changed = the plan has been changed meanwhile. Look at it again.
command_too_late = it is too late for that: stage { $stage } is { $phase }.
command_would_leave_unfailed = stage { $stage } has already stopped early, so its specimen would be unloaded without failing.
    .terminal = To do it anyway, send unload_unfailed = true.
    .page = To do it anyway, cancel and ask again.
command_rate_is_fixed = this motor has one speed, which its gearbox sets.
command_rate_too_slow = the motor needs { NUMBER($minimum_mm_per_min, figures: 6, round: "up") } or more.
command_needs_travel = that needs { $needed_mm } of travel, and the drive has { NUMBER($room_mm, decimals: 1) }.
command_stage_has_begun = stage { $stage } has begun. Only later stages can be changed.
command_no_such_stage = there is no stage { $stage }: the test has { $count }.
command_stage_unchanged = stage { $stage } is already so.
command_stage_not_shearing = stage { $stage } is not being sheared.
command_already_to_failure = stage { $stage } goes on to failure already.
command_ratio_not_higher = it can only be raised, and no remaining stage at constant volume or stiffness has a ratio below { $ratio }.
command_limit_not_higher = it can only be raised, and no stage still to be sheared has less than { $limit_mm }.
