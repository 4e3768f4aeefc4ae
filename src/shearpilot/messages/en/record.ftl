### A run's folder and its record.

record_not_found = { $path }: no run is here. Give the folder that holds { $record }.
record_not_a_folder = { $folder }: not a folder. Choose another place for the run.
record_would_overwrite = { $folder }: a run would overwrite { $name }. Choose another folder.
record_exists = { $folder }: already holds a run. Choose another folder; nothing was overwritten.
record_not_a_record = { $path }: not the record of a run. Give the folder that a run wrote.
record_format_too_new = { $path }: written in record format { $found }, and this release reads up to { $known }. Upgrade shearpilot.
record_unreadable = { $path }: cannot be read ({ $cause }). Check the path.
record_damaged = { $path }: the record is damaged ({ $cause }). Copy the run's whole folder again from its source.
record_document_missing = it has no { $name }
record_document_lost = { $name ->
    [none] a document
   *[other] its document { QUOTE($name) }
} cannot be read
record_copy_used = { $path }: part of the record is damaged, but a second copy of that part is whole.
    .advice = Check the disk.
record_sqlite_too_old = This Python has SQLite { $found }, and shearpilot needs { $needed } or later. Install a newer Python, such as the one from python.org or from uv.
record_in_use = { $folder }: another program is running this test. Stop it first.
record_not_created = { $folder }: cannot be written ({ $cause }). Choose another folder.
record_not_reopened = { $folder }: cannot be written ({ $cause }). Free some space, or check its permissions.
record_disk_nearly_full = the disk is nearly full
record_moved = it has been moved or deleted
record_not_written = { $path }: cannot be written ({ $cause }).
record_disk_full = { $path }: the disk is full.
    .advice = Free some space.
record_disk_not_answering = { $path }: the disk does not answer.
record_closed = { $path }: the record is closed.
record_rows_lost = { $problem } No other disk would take its last { $count } rows, which are lost.
record_rows_rescued = { $problem } What was not written is safe in { $rescue }, and is read as part of the run. It is joined to the run's own file when that can be written again.
record_rows_rescued_for_now = { $problem } What was not written is in { $rescue }, a temporary folder that a restart may clear.
    .advice = Before you restart the PC, free some space and open the run, which joins that file to it.
record_put_back = { $problem } The whole run has been saved there again.

## Damage. The rest of the record is still read.

record_readings_damaged = The record is damaged: { $count ->
    [one] reading { $first }, taken { $when }, cannot be read and is left out.
   *[other] readings { $first } to { $last }, taken { $when }, cannot be read and are left out.
}
    .advice = Restore the run from a backup, and check the disk.
record_more_readings_damaged = The record is damaged in more places, { $when }. Readings that are left out there: { $count }.
record_between = between { NUMBER($from_s) } (stage { $stage }) and { NUMBER($to_s) } of the test
record_after = after { NUMBER($from_s) } (stage { $stage }) of the test
record_at_any_time = during the whole test
record_rows_damaged = The record is damaged: { $count } of its { $table ->
    [outcomes] results of stages and load steps
    [estimates] predictions
    [commands] commands
   *[other] events
} cannot be read.
    .advice = Restore the run from a backup, and check the disk.
record_documents_damaged = The record is damaged: its stored results, its progress or the text of its log cannot be read.
    .advice = Restore the run from a backup, and check the disk.

## What an earlier release stored.

record_earlier_text = { LIST($parts, join: "") }
record_earlier_advice = { $audience ->
        [client] {""}
       *[other] { $text }
    }
record_stage_number = { $stage }
record_sensors_not_compared = it was run by a release that did not check its sensors against each other
