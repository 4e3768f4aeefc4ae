### What is wrong with an instrument's profile.

profile_unknown = no profile is called { QUOTE($name) }. Give the path of a .toml file, or one of: { $known }.
profile_text_not_ascii = should be at most { $maximum } plain ASCII characters.
profile_too_many_fields = should have at most { $maximum } fields in braces.
profile_brace_not_closed = has a {"{"} with no {"}"}. Close it, as in {"{"}ST|US{"}"}.
profile_reply_needs_value = reply must hold {"{"}value{"}"} exactly once.
profile_yes_equals_no = yes and no are the same reply. Correct one.
profile_move_needs_fields = move must hold {"{"}target{"}"} and {"{"}speed{"}"}, once each.
profile_position_needs_request = position needs a request. Add one.
profile_rpm_needs_counts = rpm needs counts_per_revolution.
profile_watchdog_needs_field = watchdog must hold {"{"}timeout_ms{"}"} or {"{"}timeout_s{"}"}.
profile_empty = missing. Add what it measures, or relays, switches or a drive.
profile_reply_end_or_length = give either reply_end, or reply_length with reply_end = "".
profile_reply_needs_inputs = reply must hold the names of inputs in braces, each at most once.
profile_reply_unknown_input = reply has {"{"}{ $name }{"}"}, which is no input. Correct it, or use {"{"}any{"}"}.
profile_numbers_not_separated = reply has two numbers with nothing between them. Add what separates them.
profile_stream_invalid = an input without a request is streamed, which needs reply_end, every input on the one line, and no identity, relay, switch or drive. Add the request, or list the inputs in reply.
profile_low_not_below_high = low must be less than high.
profile_needs_one_scale = give either counts_per_revolution or mm_per_count.
profile_number_past_end = a 32-bit number cannot start at the last address.
profile_bit_has_type = a coil or a discrete input is one bit. Remove type.
profile_flag_not_whole = a flag needs a whole-number type.
profile_mask_too_wide = mask has more than 16 bits. Set type = "uint32".
profile_flag_never_holds = equals has bits that mask leaves out, so it could never hold.
profile_bit_has_mask = a coil or a discrete input is one bit. Remove mask, and let equals be 0 or 1.
profile_value_too_large = value { $value } does not fit in { $type }. Change the value or type.
profile_invalid_coil_write = a coil takes value = 0 or 1, and no function.
profile_arm_needs_time_out = arm needs a write with value = "timeout_ms" or "timeout_s", and else numbers.
profile_disarm_not_numbers = the values in disarm and reset must be numbers.
profile_feedback_needs_counts = rpm and feedback_counts_per_revolution need counts_per_revolution.
profile_move_needs_writes = move needs writes with value = "target" and "speed", and else numbers.
profile_stop_not_numbers = the values in stop and zero must be numbers.
profile_speed_too_large = max_speed does not fit in the type of the speed register. Lower it.
profile_setup_not_numbers = the values must be numbers.
profile_output_not_holding = only holding registers can be written. Remove table.
profile_no_write_function = write_single and write_multiple cannot both be off. Turn one on.
profile_unknown_protocol = set this to "modbus", "ascii", "grbl" or "tic".
profile_not_loaded = { $problem }
