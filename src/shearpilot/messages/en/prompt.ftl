### What the operator is asked to do.

prompt_mount = { $has_weights ->
        [yes] Take the weights off. { $mount }
       *[no] { $mount }
    }, and confirm.
prompt_hang_weights = Hang { NUMBER($mass_kg) } in all for { $stress_kpa } (lever ratio { $lever_ratio }; the hanger adds { $hanger_kg }), and confirm at once.
prompt_flood = Flood the box until the water covers the specimen, and confirm at once.
prompt_decide = { $verdict } Confirm to go on, change the later stages, or abort.
prompt_stop_motor = Stop the motor now. The test goes on once the box is still.
prompt_run_motor = Run the motor { $is_forward ->
        [yes] forwards
       *[no] backwards
    } at { $rate_mm_per_min }. The test goes on once the box moves.

## The next step that needs a person

prompt_next_mount = Mount the specimen { $name ->
        [none] for stage { $stage }
       *[other] { $name }
    }
prompt_next_weights = Hang the weights for { $stress_kpa }
prompt_next_flood = Flood the box
