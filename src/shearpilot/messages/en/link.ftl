### A port or a connection. Most are clauses that follow an instrument's name.

link_connection_lost = the connection was lost
link_not_connected = not connected
link_lost = Lost { $instrument }{ $audience ->
        [client] {""}
       *[other] {" "}on { $place }
    }: { $problem }.
link_restored = { $instrument }{ $audience ->
        [client] {""}
       *[other] {" "}on { $place }
    } answers again.
link_cannot_connect = cannot connect: { $reason }
link_garbled_reply = a garbled or incomplete reply, { $received }
link_two_replies = two replies came to one request, and one may be the late reply of another instrument
link_no_reply = no reply in { $timeout_s }
link_no_answer = no answer
    .advice = Check the cable and the address
link_port_busy = the port is busy
    .advice = Close the program that has it (on Linux, perhaps ModemManager)
link_permission_denied = permission denied
    .advice = On Linux, add this user to the dialout group
link_no_such_port = there is no such port
link_connection_refused = connection refused
link_not_a_simulator = { $audience ->
        [terminal] it leads to { $device }, which is no simulator. For a real rig, remove [simulator]
       *[other] it leads to { $device }, which is no simulator. For a real rig, do not mark it as the simulator
    }
link_settings_rejected = the port refuses its settings ({ $error })
    .advice = Check baud and parity
link_serial_number_ambiguous = { LIST($ports, join: " and ") } share that serial number
    .advice = Give port instead
link_adapter_missing = it is not plugged in{ $audience ->
        [terminal] {" "}(`shearpilot check --ports` lists those that are)
       *[other] {""}
    }
link_instrument_failed = { $instrument }{ $audience ->
        [client] {""}
       *[other] {" "}on { $place }
    }: { $problem }.
link_shared_settings_differ = Rig { $rig } shares { $place } with rig { $other }, which sets it otherwise.
    .advice = Give both links the same kind and line settings.
link_shared_instruments_alike = Rig { $rig } shares { $place } with rig { $other }, where its { $own } cannot be told from that rig's { $theirs }.
    .advice = Give one module the same profile in both, and two modules addresses of their own.
link_other_instrument = another instrument answers: { $found }, not { $expected }
link_unexpected_error = an internal error, { $error }
    .advice = Please report it, with the log
