### An instrument that speaks text.

ascii_command_rejected = it answered { QUOTE($command) } with { $reply }
ascii_wrong_identity = it answers { $reply } when asked who it is
    .advice = Check the port and the profile
ascii_wrong_format = it sent { $reply }, not { QUOTE($expected) }
    .advice = Check its unit and format
ascii_decimals_changed = it sent { $reply }, with other decimals than before
    .advice = Check its unit
ascii_neither_yes_nor_no = it sent { $reply }, not { QUOTE($yes) } or { QUOTE($no) }
    .advice = Check the profile
