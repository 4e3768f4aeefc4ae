### The file that a lab sends with a report of a problem.

support_gathering = Reading the rig's files and listening to its instruments. Nothing moves.
support_written = Wrote { $path }. It is plain text, so you can read it before you send it.
support_part_missing = The part "{ $part }" is not whole: { $problem }
support_capture_too_slow = the instruments had not all been tried after { $within_s }.
support_no_runs = { $path } has no run of this rig, and no log of the service.
    .terminal = If they are elsewhere, give --runs.
support_no_rig_file = there is no file { $path }. A rig that was set up in the page has its file in saved-rigs.
support_file_exists = { $path } is there already. Choose another name.
support_not_written = { $path } cannot be written ({ $reason }). Choose another folder.
