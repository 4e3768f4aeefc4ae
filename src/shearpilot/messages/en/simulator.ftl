### Scenarios, their faults, and the simulator's console.

simulator_invalid_fraction = the amount of a { $kind } is the fraction that is lost: above 0, up to 1.
simulator_cannot_be_slow = a { $kind } is always abrupt. Remove ramp_s, which is for { $kinds }.
simulator_invalid_range = give the range as [lowest, highest].
simulator_amount_missing = a { $kind } needs an amount other than 0. Add one.
simulator_target_not_a_role = the target of a { $kind } is one of { $targets }.
simulator_rig_is_real = Rig { $rig } is a real one. To simulate it, add [simulator] to a copy of its file, and give each link 127.0.0.1 or a new file's name as its port.
simulator_unknown_target = A { $kind } fault has the target { QUOTE($target) }, which { $rig } does not have. Choose from: { $known }.
simulator_needs_one_specimen = give either curves or a [soil] table.
simulator_curve_count = { $curve_count } curves for { $stage_count } stages. Give one for each.
simulator_no_curves = There is no curve to play. Give one for each stage.
simulator_stress_missing = { $curve }: the normal stress is not stated.
    .terminal = Give it with --normal-stress.
simulator_unknown_scenario = There is no scenario { QUOTE($name) }.{ $close ->
        [none] {""}
       *[other] {" "}Did you mean { $close }?
    } Choose one of { $known }; or give a .toml file.
simulator_needs_one_residual = give one of strength_loss and residual_friction_angle_deg.
simulator_cannot_listen = Cannot listen on { $place } ({ $reason }). End the other simulator, or change it.
simulator_no_terminals = { $path }: Windows has no pseudo-terminals. Use port = "socket://127.0.0.1:5021".
simulator_port_exists = { $path }: already there. End the other simulator, or choose another port.
simulator_port_not_made = { $path }: cannot be made ({ $reason }). Choose another port.
simulator_ready = Ready: rig { $rig } on { $places }.
simulator_specimen = The specimen is a fresh { $scenario }, and time runs at speed { $speed }.
simulator_help_weights = Type `hang KG` for the whole mass on the hanger, or `unload`.
simulator_help_run = Type `run MM_PER_MIN`, negative for backwards, or `stop`.
simulator_help_rate = Type `rate MM_PER_MIN` to set the motor.
simulator_help_switches = Type `press` or `release`, and a switch's name.
simulator_help = Taking the load off gives a fresh specimen, as does typing `new`. `flood` floods it. For a frame check, `dummy` puts a steel dummy in the box, and `empty` empties it. { COUNT($offers) ->
        [0] {""}
       *[other] { LIST($offers, join: " ") }{" "}
    }Ctrl+C ends.
simulator_idle = Idle. The specimen stays under load for `resume`; type `new` before another `run`.
simulator_not_understood = Not understood. { $help }
simulator_switch = { $switch } is { $is_pressed ->
        [yes] pressed
       *[no] free
    }.
simulator_dummy_mounted = A steel dummy is in the box. Type `specimen` to put a specimen back.
simulator_box_emptied = The box is empty. Type `specimen` to put a specimen back.
simulator_specimen_mounted = A fresh specimen is in the box.
simulator_flooded = The box is flooded.
simulator_motor_off = The motor is off.
simulator_motor_runs = The motor runs at { $rate_mm_per_min }.
simulator_rate_set = The motor is set to { $rate_mm_per_min }.
simulator_hanger_off = The hanger is off.
simulator_weights_hung = { $mass_kg } hangs: { NUMBER($force_n, decimals: 1) } on the specimen.
