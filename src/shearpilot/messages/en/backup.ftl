### Making and restoring a backup.

backup_no_runs = { $path }: no such folder of runs.
    .terminal = Give the service's settings, or --runs.
backup_inside_source = { $path }: lies within what is to be copied. Choose another place.
backup_target_exists = { $path }: is there already. Give a new folder; nothing was overwritten.
backup_target_has_other_files = { $path }: holds files that are not a backup. Give a new folder, or that of an earlier backup; nothing was overwritten.
backup_target_not_created = { $path }: cannot be made ({ $cause }). Choose another place.
backup_of_another_lab = { $path }: none of the runs in this backup is in { $runs }. Restore it, or give a new folder; nothing was overwritten.
backup_has_newer_records = { $path }: has later changes than { $records }, so the lab's records were not copied. Restore the records from it, or give a new folder.
backup_under_way = { $path }: another backup is being made here. Try again when it has ended.
backup_copy_failed = { $path }: the copy failed ({ $cause }). Check the disks.
backup_file_not_copied = { $path }: was not copied ({ $cause }). Check the disks.
backup_opens = { $path }: the copy opens (runs: { $runs }, tests: { $tests }, certificates: { $certificates }; files copied now: { $copied }).
backup_not_whole = { $path }: all else was copied (runs: { $runs }), but: { LIST($problems, join: " ") }

## Damage in the lab's own files. They are copied as they are.

backup_run_damaged = Run { $run }: { SENTENCE($cause) } Any earlier copy is kept in the backup's folder before-damage.
backup_records_damaged = The lab's records are damaged: { SENTENCE($cause) } Any earlier copy is kept in the backup's folder before-damage.
backup_run_missing = Test { $test } has the run { $run }, whose folder is missing.

## Damage in the backup

backup_copy_decayed = { $path }: was damaged or missing in the backup, and { $repaired ->
        [yes] has been copied again
       *[no] could not be copied again
    }. Check the backup's disk.
backup_file_missing = { $path }: is missing, or cannot be read. Look for it in the backup's folder "earlier", or in another backup.
backup_file_changed = { $path }: has changed since the backup was made, and was restored as it is. Look for a good copy in the backup's folder "earlier", or in another backup.
backup_not_finished = { $path }: the backup was not finished, so files may be missing from it.
backup_without_manifest = { $path }: not a whole backup, since its { $manifest } is missing or damaged. Its folders are plain copies, which can be copied by hand.
backup_names_outside_file = { $path }: names a file outside the backup. Use another backup.

## The service's own backups

backup_off = No backups are made. Name a folder on another disk as backups.folder in the service's settings, and restart the service.
backup_on_same_disk = The backup in { $path } is on the same disk as the runs, and would be lost with them. Name a folder on another disk.
backup_disk_missing = { $path }: the earlier backup is no longer there. Connect its disk. To start a new backup, name another folder, or make one there with the command "backup".
backup_overdue = No backup has been finished for { NUMBER($for_h) }. Check the disk of { $path }.
backup_made = A whole backup has been made.
