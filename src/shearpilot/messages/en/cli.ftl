### The command line.

cli_error = Error: { $error }
cli_warning = Warning: { $warning }
cli_problem = Problem: { $problem }

## Options

cli_out_of_range = { $option } { $given }: give a value from { $minimum } to { $maximum }.
cli_not_numbers = { $option } { QUOTE($given) }: give { $count ->
        [none] the
       *[other] { $count }
    } numbers with commas between them and a point in decimals, such as { $example }.
cli_empty_option = { $option } is empty. Give it a value, or leave it out.
cli_bad_choice = { $option } { QUOTE($given) }: give { LIST($choices, join: " or ") }.
cli_bad_normal_stresses = { $option } { QUOTE($given) }: give stresses in kPa, above 0 and up to { $maximum }, with commas between them and a point in decimals, such as 49.05,100,200.
cli_bad_box_size = { $option } { QUOTE($given) }: give a size from { $minimum } to { $maximum } mm, such as 60 or 100x60.
cli_bad_curve_number = { $option } { QUOTE($given) }: give the curve's number, counted from 1.
cli_bad_separator = { $option } { QUOTE($given) }: give comma, semicolon, tab, space or one character.
cli_bad_stopped_early = --stopped-early { QUOTE($given) }: give curves' numbers from 1, such as 1,2.
cli_bad_speed = --speed { $given }: give a number from 0.1 up, such as 60.
cli_options_name_taken = --save-options: { $name } is taken. To change those, give --options with that name too.
cli_options_saved = Saved the options in { $path }.{ $partly ->
        [yes] {" "}The normal stresses and --curve are not part of them.
       *[no] {""}
    }
cli_failure_limit_range = --failure-limit { $given }: give from 0 to 1000 mm, such as 6.
cli_several_box_sizes = The tests come from boxes of several sizes. List each size apart, or give --failure-limit.
cli_curve_too_long = { $name }: it runs to { NUMBER($length_mm, decimals: 0) }, too far for the usual { $box_mm } box. Give --box-size or --failure-limit.
cli_box_size_assumed = No box size is stated, so the failure limit is { $limit_mm }, as for a { $box_mm } box (--failure-limit).

## Files that are written

cli_wrote = Wrote { $path }
cli_file_exists = { $path }: already exists. Choose another name; nothing was overwritten.
cli_file_not_created = { $path }: cannot be written ({ $reason }). Choose another path.
cli_file_not_written = { $path }: cannot be written ({ $reason }).
cli_folder_not_written = { $folder }: cannot be written ({ $reason }). Choose another folder.
cli_output_not_written = Standard output cannot be written ({ $reason }).
cli_plot_not_png = --plot { $path }: the plot is a PNG picture. Give a name that ends in .png.
cli_plot_would_overwrite = --plot { $path }: that would overwrite an input or a run's picture. Choose another name.
cli_plot_too_many_curves = --plot draws up to { $maximum } curves, not { $count }. Give fewer, or --curve.
cli_plot_too_many_samples = --plot draws up to { $maximum } samples, not { $count }. Pick with --sample.
cli_plot_nothing_to_draw = --plot: no sample has a stage with a strength, so there is nothing to draw.

## init and account

cli_init_file_exists = { $path } already exists, and is left as it is. Choose another folder.
cli_init_done =
    Wrote { $rig } and { $plan }. To try them, run these in two terminals:

      shearpilot simulate --rig { $rig }
      shearpilot run { $plan } --rig { $rig } --out { $out }
cli_no_runs_folder = { $folder }: no such folder of runs. Give the service's settings, or --runs.
cli_account_saved = { $name } can sign in as { $role }.
cli_stop_revoked = { $name }'s browsers are signed out, and can no longer stop the rigs.

## A running test

cli_simulating = Simulating: { $scenario }
cli_numbered_prompt = { $prompt } [prompt { $number }]
cli_unknown_command = { QUOTE($word) } is no command: type pause, continue, end, abort, stop, rate N or target N.
cli_command_needs_number = { $word } needs a number, as in `rate 0.5` (mm/min) or `target 60` (%).
cli_stopped_by = stopped by { $cause }
cli_keyboard_failed = the operator's keyboard could no longer be read
cli_measured_peak = measured peak { NUMBER($peak_kpa) } at { NUMBER($at_mm) }
cli_predicted_peak = predicted peak { NUMBER($peak_kpa) }{ $low_kpa ->
        [none] {""}
       *[other] {" "}(90 %: { NUMBER($low_kpa, unit: "none") } to { NUMBER($high_kpa, unit: "none") })
    } at { NUMBER($at_mm) }{ COUNT($flags) ->
        [0] {""}
       *[other] {" "}({ LIST($flags, join: "; ") })
    }
cli_stage_mobilization = Stage { $stage } stopped at { NUMBER($stop_fraction) } of its { $basis } peak displacement.
cli_run_folder = The run is in { $folder }{ $picture ->
        [none] {""}
       *[other] , with its picture in { $picture }
    }
cli_test_ended = The test is { $state }{ $reason ->
        [none] {""}
       *[other] : { CLAUSE($reason) }
    }.{ $resume_folder ->
        [none] {""}
       *[other] {" "}To continue: shearpilot resume { $resume_folder }
    }

## check, calibrate and jog

cli_check_needs_option = Give either --rig FILE, or --ports or --profiles.
cli_watch_alone = --watch only shows values. Leave out --move, --load and --json.
cli_no_serial_ports = This PC has no serial ports.
cli_profiles_folder = To adapt one, copy it from { $folder }
cli_sensor_problem = { $role }: { CLAUSE($problem) }.
cli_direction = { $role } { CLAUSE($finding) }.
cli_switch = The { $name } switch is { $state }.
cli_profile_untried = The profile { $profile } has not been tried on hardware.
cli_profile_unconfirmed = {"  "}Unconfirmed: { $doubt }
cli_rig_in_order = Rig { $rig } is in order.{ $moved ->
        [yes] {""}
       *[no] {" "}Nothing was moved; try directions with --move and --load.
    }
cli_simulator_not_running = Is `shearpilot simulate` running?
cli_calibrate_one_option = Give only one of --zero, --history and --restore.
cli_zero_alone = --zero, --history and --restore make no fit. Leave out --point, --degree and --reference.
cli_apply_known_value = Apply a known value, type it in { $unit } (or with its unit) and press Enter. An empty line ends.
cli_point_taken = {"  "}--point { NUMBER($raw, figures: 9) }={ NUMBER($known, figures: 9) }   (scatter { NUMBER($scatter, figures: 2) })
cli_point_not_taken = { $error } That point was not taken.
cli_calibration_saved = Saved in { $path }: coefficients [{ $coefficients }].
cli_jog_unload_alone = --unload takes only --to, for where the specimen began.
cli_jog_needs_option = Give --by MM or --to MM to move the drive, --normal-force N to set the load, --unload, or --set-zero.

## predict and evaluate

cli_no_normal_stress = No normal stress is stated, so a stall of the box may be taken for the peak (--normal-stress).
cli_reliable = Reliable: nine in ten such predictions are within 10 %.
cli_not_reliable = Not reliable: { $doubt }
cli_flag_meaning = { $flag }{ $which ->
        [prediction_too_little_curve] : the peak may be far above the last reading
        [prediction_brittle] : it is very strong or still stiffening, so its peak may come without warning
        [prediction_no_peak_expected] : the strength given is the stress at the failure limit
        [prediction_at_a_bound] : it lies at the edge of the search, so treat it with caution
        [prediction_peak_passed] : its largest reading is the strength
        [prediction_limit_reached] : its largest reading up to there is the strength
        [prediction_levelled_off] : it has stopped rising, so its highest stress is taken as the peak
        [prediction_fallen] : it ends too soon after that to tell a peak from a dip
        [prediction_wide_interval] : more of the curve would narrow it
        [prediction_no_interval] : the published method gives none
       *[other] {""}
    }
cli_prior_exists = --save-prior { $path }: that file exists. Choose another name.
cli_evaluation_terms =
    Good: stopped by { NUMBER($stop_fraction) } of the true peak displacement, with the predicted peak within 10 %.
    Hinted: told the median peak displacement of the other tests in its series. Cold: not told.
    Peaked: those that soften after their peak. Brittle tests are counted apart.

## envelope and bearing

cli_residual_of_ags = --residual is for curves, and AGS files state their own values. Leave it out.
cli_sample_needs_ags = --sample is for AGS files alone. Leave it out.
cli_stress_check = At σn = { $normal_kpa } the peak strength{ $predicted ->
        [yes] , which rests on predicted peaks,
       *[no] {""}
    } is { NUMBER($strength_kpa) }: τ = { $shear_kpa } { $fails ->
        [yes] fails
       *[no] is below it
    } (factor of safety { NUMBER($factor, decimals: 2) }).
cli_bearing_scope = Effective pressures, for general shear alone. Settlement often governs, and is not checked.
cli_footing_not_shallow = Below { $depth_m } this footing is no longer shallow.
cli_steep_friction_angle = Above { $angle_deg } each degree adds 15 % or more to Nq and Nγ. Choose φ' with care.

## report and export

cli_run_with_files = { $path }: is not a run's folder, and a run cannot be joined with files. Give runs alone.
cli_run_with_curve_options = { $path }: is a run, so the options for curve files do not apply. Leave them out.
cli_run_named_twice = A run is named twice. Give each once.
cli_no_location = runs that name no location are taken to be of one sample.
cli_runs_of_sample = { $runs } ({ $sample ->
        [none] no sample named
       *[other] { $sample }
    })
cli_several_samples = These runs are of different samples: { LIST($samples, join: "; ") }. Report each apart.
cli_several_jobs = An AGS4 file holds one job, and these are of several: { LIST($samples, join: "; ") }.
cli_several_runs_need_ags4 = Only AGS4 holds several runs. Give --format ags4, or export each run alone.
cli_folder_of_another_run = { $folder }: holds another run. Give a folder of its own with --out.
