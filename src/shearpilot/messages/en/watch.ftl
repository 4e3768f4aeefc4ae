### Following the log of a frame that another program drives.

watch_stage_began = Stage { $stage } { $again ->
        [yes] began again
       *[no] began
    }, under { NUMBER($normal_stress_kpa, figures: 4) }. The failure limit is { $limit_mm }.
watch_stop = Stage { $stage } { $reason }, with the box at { NUMBER($at_mm) }.
watch_file_replaced = The file was replaced, and is read again from its start.
watch_file_unreadable = { $path }: { $cause }. Waiting for it.
watch_bad_row = Passed over bad row { $count }. { $problem }
watch_normal_stress_missing = { $path }: the normal stress is missing. Give one for each stage in kPa{ $audience ->
        [terminal] , such as --normal-stress 50,100,200
       *[other] {""}
    }.
watch_normal_stress_assumed = No normal stress is known for stage { $stage }, so that of the stage before is used.
