### Parts of a rig's file that do not fit each other, or their profiles.

wiring_same_port = { $audience ->
        [terminal] the same port as links.{ $other }. Use one link.
       *[other] the same port as the link { $other }. Use one link.
    }
wiring_may_be_real = { $audience ->
        [terminal] { $place } may be real hardware, but [simulator] is set. For a real rig, remove [simulator]. To simulate, use 127.0.0.1, or a port that is a new file's name.
       *[other] { $place } may be real hardware, but this rig is marked as the simulator. For a real rig, remove that mark. To simulate, use 127.0.0.1, or a port that is a new file's name.
    }
wiring_wrong_protocol = { $profile } speaks { $protocol }, not { $kind }. Use another link.
wiring_rtu_address = should be 1 to 247 on a Modbus RTU bus.
wiring_setup_not_numbers = takes only numbers, for a Modbus instrument. Remove it.
wiring_reply_address_unused = only Modbus replies have one. Remove it.
wiring_poll_too_fast = { $profile } cannot be read so often. Raise it to { $minimum }.
wiring_cannot_share_line = { $profile } cannot share a line. Give it a link of its own.
wiring_same_address = { $other } has the same address on this link. Change one.
wiring_rate_unreachable = { $audience ->
        [terminal] the drive reaches only { $maximum }. Lower it.
       *[other] the drive reaches only { $maximum_mm_per_min }. Lower it.
    }
wiring_travel_uncountable = the drive cannot count that far. Check it and the gearing.
wiring_load_unreachable = { $audience ->
        [terminal] normal_load reaches only { $maximum }. Lower it.
       *[other] the normal load reaches only { $maximum_n }. Lower it.
    }
wiring_output_in_use = { $audience ->
        [terminal] normal_load already sets this output. Name another.
       *[other] the normal load already uses this output. Choose another.
    }
wiring_count_wraps = the drive's count wraps before any of this travel. Check it and the gearing.
wiring_no_time_out = { $audience ->
        [terminal] this relay has no hardware time-out, so the motor would run on if the PC died. Use a timed relay, or wire limit switches and set guarded_only_by_limit_switches = true.
       *[other] this relay has no hardware time-out, so the motor would run on if the PC died. Use a timed relay, or wire limit switches and confirm that they alone guard the motor.
    }
wiring_tilt_needs_gauges = { $audience ->
        [terminal] the tilt needs two vertical gauges, each with its own at_mm.
       *[other] the tilt needs two vertical gauges, each with its own place on the cap.
    }
wiring_serial_formats_differ = missing, and its instruments leave the factory with different values ({ $values }). Set them all alike, and give that value here.
wiring_watchdog_too_long = { $audience ->
        [terminal] the drive's watchdog waits { $maximum_s } at most. Keep watchdog_s, and three times poll_period_s, below that.
       *[other] the drive's watchdog waits { $maximum_s } at most. Keep this, and three times the time between readings, below that.
    }
wiring_name_taken = that name is taken. Choose another.
wiring_joins_nothing = { $audience ->
        [terminal] the rig has no { $role }. Give it that role.
       *[other] { $role } is not set up. Set that up first.
    }
wiring_unit_missing = missing, and the profile's is no plain name of a unit. Add it.
wiring_place_not_vertical = only a vertical gauge has a place on the cap. Remove it.
wiring_not_a_drive = { $audience ->
        [terminal] { $profile } has no [drive]. Name the motor's drive.
       *[other] { $profile } is not a drive. Choose the motor's drive.
    }
wiring_gearing_missing = missing. Give the screw's lead over the gear ratio.
wiring_gearing_unused = { $profile } already works in mm. Remove it.
wiring_part_in_use = { $other } already { $kind ->
        [input] reads this input
       *[output] switches this output
    }. Name another.
wiring_choice_missing = missing. { COUNT($choices) ->
        [0] That instrument has none; name another.
       *[other] Choose from: { $choices }.
    }
wiring_unknown_choice = there is no { QUOTE($name) }. { COUNT($choices) ->
        [0] That instrument has none; name another.
       *[other] Choose from: { $choices }.
    }
