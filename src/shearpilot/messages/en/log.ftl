### Following the log of another program.

log_not_text = { $file }: only a text log with one reading to a line can be followed.
log_no_readings = { $file }: holds no readings.
    .terminal = Check the file, and --separator.
    .page = Check the file, and the separator.
