### The PC itself: requests to end the program, locks and the names of files.

system_signal = { $name }
system_console_closed = closing the console
system_log_off = a log-off
system_shutdown = a shutdown
system_asked_to_close = a request to close
system_interrupted = Interrupted.
system_lock_file_unusable = { $path }: { $cause }. If nobody else is using it, remove that file.
system_lock_failed = { $name }: Windows error { $error }. Restart the PC.
system_bad_file_name = should be up to 64 letters, digits, spaces and - _ , + ( ), and no device's name.
system_task_failed = An unexpected error occurred ({ $task }). The other work goes on.
system_too_many_waiting = { $count } requests are waiting. Try again.
