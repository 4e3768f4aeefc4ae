### Why a stage ended. Each follows a subject, such as "Stage 2".

stop_reason_target_mobilization = reached the target mobilization
stop_reason_narrow_interval = reached the interval that was asked for
stop_reason_peak_passed = passed its peak
stop_reason_failure_limit = reached the failure limit
stop_reason_travel_limit = reached the end of the drive's travel
stop_reason_fixed_displacement = reached the planned displacement
stop_reason_recording_ended = ran out of recording
stop_reason_operator = was ended by the operator
