### A rig's file, and a rig as a whole.

rig_wanted_elsewhere = Rig { $rig } is in use by another program.
rig_lock_failed = Rig { $rig } cannot be locked: { $error }
rig_part_in_use = Rig { $rig } is in use: rig { $other } has the same { $part } on { $endpoint }. End that one first, or give each its own.
rig_port_in_use = Rig { $rig } is in use: another shearpilot holds { $endpoint }. End that one first.
rig_set_point_changed = the normal load's set point is { NUMBER($held_n, decimals: 0) }, not the { NUMBER($sent_n, decimals: 0) } that was sent
rig_load_beyond_limits = { $force_n } is beyond the rig's limits
rig_has_dead_weights = this rig is loaded with dead weights
rig_invalid_name = should be 1 to 64 letters, digits, - and _, with no spaces or accents.
rig_invalid_host = { $audience ->
        [terminal] should be an IP address or a host name alone. The port has a key of its own.
       *[other] should be an IP address or a host name alone, without the port.
    }
rig_needs_one_port = { $audience ->
        [terminal] give either port or usb_serial_number.
       *[other] give either the port or the USB adapter's serial number.
    }
rig_port_control_character = port has a control character. Write / in paths.
rig_invalid_socket = a port on the network is written socket://HOST:PORT.
rig_invalid_link_kind = set kind to "modbus_tcp", "modbus_rtu" or "serial".
rig_no_travel = { $audience ->
        [terminal] min_travel_mm must be less than max_travel_mm.
       *[other] the minimum travel must be less than the maximum travel.
    }
rig_reverses_twice = { $audience ->
        [terminal] give reverse or run_backwards, not both.
       *[other] give a reversing relay or a second relay that runs it backwards, not both.
    }
rig_plausible_reversed = { $audience ->
        [terminal] plausible is [low, high], with the lower number first.
       *[other] the plausible range must have the lower number first.
    }
rig_joined_sensor_has_unit = it has the unit and limits of { $role }. Remove unit and limits.
rig_limits_reversed = { $audience ->
        [terminal] limits is [low, high], with the lower number first.
       *[other] the limits must have the lower number first.
    }
rig_needs_one_load = { $audience ->
        [terminal] give either [normal_load] or [dead_weights].
       *[other] choose either an actuator or dead weights for the normal load.
    }
rig_drive_missing = { $audience ->
        [terminal] missing. Add it, or [plain_motor], or an empty [manual_drive].
       *[other] Choose how the box is driven.
    }
rig_two_drives = { $audience ->
        [terminal] give either [{ $one }] or [{ $other }].
       *[other] choose only one kind of drive.
    }
rig_gauge_missing = { $audience ->
        [terminal] missing, and { $drive } takes its travel from it. Add it.
       *[other] This is needed, since this kind of motor takes its travel from it.
    }
rig_part = { $kind ->
        [input] input { $name }
        [relay] relay { $name }
        [output] output { $name }
       *[drive] drive
    }
rig_not_ready = Rig { $rig } is not ready. { LIST($failures, join: " ") }
rig_simulator_not_ready = Rig { $rig } is not ready. { LIST($failures, join: " ") }
    .terminal = Is `shearpilot simulate` running?
    .page = Is the simulator running?
rig_load_failed = The normal load was not set: { $problem }.
rig_same_id = { $other } has the same id, so they would share their calibrations. Give this one another.
rig_shares_part = Rig { $other } has the same { $part } on { $endpoint }, so only one of the two can work at a time. If they are two frames, check the ports and unit numbers.
rig_shares_id = Rig { $other } has the same id, so their runs cannot always be told apart. In the newer rig's file, set id to something new.
