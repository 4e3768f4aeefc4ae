### Making and restoring a backup.

backup_no_runs = { $path }: no such folder of runs.
    .terminal = Give the service's settings, or --runs.
backup_inside_source = { $path }: lies within what is to be copied. Choose another place.
backup_damaged_run_copied = { $path }: is damaged, and was copied as it is.
backup_file_missing = { $path }: is missing. Use another backup.
backup_file_changed = { $path }: has changed since the backup was made. Use another backup.
backup_target_exists = { $path }: is there already. Give a new folder; nothing was overwritten.
backup_target_not_created = { $path }: cannot be made ({ $cause }). Choose another place.
backup_copy_failed = { $path }: the copy failed ({ $cause }). Check the disks.
backup_run_unreadable = The run { $run } does not open: { $cause }
backup_run_missing = Test { $test } has the run { $run }, whose folder is missing.
backup_damaged = { $path }: is damaged ({ $cause }). Use an earlier backup.
backup_without_manifest = { $path }: not a whole backup, since its { $manifest } is missing or damaged.
backup_names_outside_file = { $path }: names a file outside the backup. Use another backup.
