### Following the log of another program.

log_not_text = { $file }: only a text log with one reading to a line can be followed.
log_no_readings = { $file }: holds no readings.
    .terminal = Check the file, and --separator.
    .page = Check the file, and the separator.
log_bad_row = Passed over bad row { $count }. { $problem }
log_not_allowed = only logs in { COUNT($folders) ->
        [0] the service's log folders can be followed, and it has none
       *[other] { LIST($folders, join: "or") } can be followed
    }. Add its folder to log_folders in the service's settings.
log_folder_not_answering = its disk or network does not answer. Check that, and try again.
