### Relays, and a relay-switched motor.

relay_no_gauge_yet = the horizontal gauge has given no value yet
relay_forwards_only = this motor only goes forwards
    .advice = Wind it back by hand
relay_stuck_on = its relay is on, though it was switched off
relay_direction_changed = its direction relay has changed while it ran
relay_none = it has no relays
relay_did_not_switch = its relay is still { $is_on ->
        [yes] on
       *[no] off
    }
