### The file of the lab's records, and the laboratory's own details.

lab_lost = { $path }: { $finding }.
    .terminal = Restore a backup with `shearpilot restore`. To start again instead, with no records or accounts, stop the service and move { $records }* and { $access } away.
    .page = Restore a backup, on the PC that runs the service.
lab_missing = is missing
lab_unreadable = cannot be read ({ $cause })
lab_emptied = has been emptied
lab_damaged = is damaged ({ $cause })
lab_not_created = { $path }: cannot be made ({ $cause }). Check the disk.
lab_unusable = { $path }: the lab's records cannot be used ({ $cause }). Nothing was changed. Check the disk, or restore a backup.
lab_foreign_file = { $path }: is not a file of shearpilot's. Move it away.
lab_format_too_new = { $path }: has format { $found }, from a later release. Upgrade shearpilot.
lab_not_found = There is no { $table ->
        [jobs] job
        [samples] sample
        [tests] test
        [validations] validation
       *[other] { $table }
    } { $number }.
lab_changed_meanwhile = Someone else has changed this meanwhile, so nothing was saved. Look at it as it now is, and make your change again.
lab_accounts_lost = has lost the lab's accounts
lab_not_written = { $path }: cannot be written ({ $cause }). Check the disk.
lab_logo_too_large = has over { $millions } million pixels. Make it smaller.
lab_logo_not_a_picture = not a PNG or JPEG picture. Save it as one.
lab_test_empty = The test has no run and no curves yet.
lab_disk_full = { $path }: the disk is full, so nothing was changed. Make room on it.
lab_sqlite_lacks = This Python's SQLite { $version } was built without { $feature }, which the lab's records need. Nothing was changed. Install shearpilot on a Python from python.org or conda-forge.
