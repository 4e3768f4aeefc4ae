### A run's folder and its record.

record_not_found = { $path }: no run is here. Give the folder that holds { $record }.
record_not_a_folder = { $folder }: not a folder. Choose another place for the run.
record_would_overwrite = { $folder }: a run would overwrite { $name }. Choose another folder.
record_exists = { $folder }: already holds a run. Choose another folder; nothing was overwritten.
record_not_a_record = { $path }: not the record of a run. Give the folder that a run wrote.
record_format_too_new = { $path }: written in record format { $found }, and this release reads up to { $known }. Upgrade shearpilot.
record_unreadable = { $path }: cannot be read ({ $cause }). Check the path.
record_damaged = { $path }: the record is damaged ({ $cause }). Copy the run's whole folder again from its source.
record_rows_missing = rows are missing from { $table }
record_document_missing = it has no { $name }
record_in_use = { $folder }: another program is running this test. Stop it first.
record_not_created = { $folder }: cannot be written ({ $cause }). Choose another folder.
record_not_reopened = { $folder }: cannot be written ({ $cause }). Free some space, or check its permissions.
record_disk_nearly_full = the disk is nearly full
record_moved = it has been moved or deleted
record_not_written = { $path }: cannot be written ({ $cause }).
record_disk_full = { $path }: the disk is full. Free some space.
record_disk_not_answering = { $path }: the disk does not answer.
record_closed = { $path }: the record is closed.
record_rows_lost = { $problem } No other disk would take its last { $count } rows, which are lost.
record_rows_rescued = { $problem } What was not written is safe in { $rescue }, and is read as part of the run. Once there is room, move that file into the run's folder.

## What an earlier release stored.

record_earlier_text = { LIST($parts, join: "") }
record_stage_number = { $stage }
record_sensors_not_compared = it was run by a release that did not check its sensors against each other
