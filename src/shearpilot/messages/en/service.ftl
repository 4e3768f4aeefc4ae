### The service's processes, background jobs and stores, and the commands beside it.

service_serving = Serving { COUNT($rigs) ->
        [0] the page
       *[other] { $rigs }
    } at { $address } (Ctrl+C stops the rigs, then the service)
service_cannot_lock = { $path } cannot be locked: { $reason }
service_folder_in_use = Another service is using { $path }.
    .terminal = Use its page, end it first, or choose another --out.
service_shutting_down = The service is shutting down.
service_unexpected_error = An unexpected error occurred. The log has the details.
service_invalid_json = not valid JSON: { $reason }. Send one JSON object, in UTF-8.

service_process_started = The { $role } process has the id { $id }.
service_process_ended = The { $role } process has ended (status { $status })
service_process_hangs = The { $role } process hangs
service_process_restarted = { $cause }, and is started again.
service_process_never_ready = { $cause } before it was ready.
service_process_cannot_start = The { $role } process cannot start: { $reason }
service_process_killed = The { $role } process has not ended in time, and is killed.

service_control_stopped = The control process has stopped. It is being started again, and nothing moves by itself.
service_control_silent = The control process has not answered for { NUMBER($for_s) }.
service_control_busy = The control process is too busy. Try again.
service_control_did_not_answer = The control process did not answer. If the motor must stop, use the rig's own switch.
service_control_stopped_before_answer = The control process stopped before it answered.
service_stop_not_sent = { $reason } If the motor must stop, use the rig's own switch.

service_too_many_downloads = { $count } downloads are being prepared. Try again when they are done.
service_job_failed = { $job } cannot be made: { $reason }
service_job_timed_out = it took too long.
    .terminal = Use the export command.
service_job_killed = its process was ended.
service_job_disk_error = { $reason }. Check the disk.

service_no_such_run = There is no run { QUOTE($name) }.
    .terminal = GET /api/v1/runs lists them.
service_no_such_plan = There is no saved plan { QUOTE($name) }.
    .terminal = GET /api/v1/plans lists them.
service_plan_exists = there is a plan called { $name } already.
service_too_many_plans = There are { $count } saved plans, which is the limit. Delete or replace one.
service_options_exist = there are options called { $name } already.

service_watching = Watching { $path }. Ctrl+C ends it.
service_watch_takes_no_choice = watch follows every stage of a text log.
    .terminal = Leave out --curve and --sheet.
service_watch_no_file = { $path }: no such file.
    .terminal = Check the path, or give --wait if the log is yet to begin.
service_watch_saw_nothing = No shearing was seen.
    .terminal = `shearpilot inspect` says how the file is read.
