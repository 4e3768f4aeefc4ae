### Cutting a file's readings into curves, and checking each.

curves_unsheared = { $file }: holds no shearing, so nothing was sheared in a box: { $reason }.
    .terminal = If it is a shear test after all, give --displacement-column and --shear-column.{ $hint }
    .page = If it is a shear test after all, choose the displacement and shear columns.{ $hint }
curves_unsheared_table = Left out the table at { $place }: { $reason }.
curves_triaxial_column = { $column } belongs to a triaxial or consolidation cell
curves_only_settlement = its only movement is { $column }, as in an oedometer
curves_other_test = its title says { QUOTE($word) }
curves_load_in_steps = { $column } rises in steps like the load of an oedometer
curves_settlement_as_displacement = { $column } is only the settlement under the normal load, as in an oedometer
curves_no_movement = { $file }: holds no shearing, so nothing was sheared in a box: the displacement never advances by { $minimum_mm } within a stage.
    .terminal = Check --displacement-column and --displacement-unit, or give --stage-column none.
    .page = Check the displacement column and its unit, or choose no stage column.
curves_too_little_shearing = { $file }: too few points: { $count } of shearing, where a curve needs at least { $minimum }. Export every reading.
curves_box_still = Left out { $count } readings of { $file } in which the box does not move.
curves_too_many_passes = { $at }: past the limit of { $maximum } curves.
    .terminal = Check --displacement-column, or split the file.
    .page = Check the displacement column, or split the file.
curves_shear_sign_changed = The shear readings are negative, so their sign was changed.
curves_displacement_sign_changed = The displacement counts down, so its sign was changed.
curves_newest_first = The newest reading comes first, so the rows were read from the bottom up.
curves_at_rest = Left out { $place }: the box is at rest, going back, or between stages.
curves_stray_readings = Left out { $place }: the displacement falls back, then goes on.
curves_restarted = Left out { $place }: a shear that was broken off and started again.
curves_new_curve = The displacement starts again at { $place }, which is taken as a new curve.
curves_normal_stress_jumps = The normal stress jumps at { $place }, but the shear runs on as before. It is taken as a new stage.
    .terminal = If a logger's marker made the jump, give --normal-column none and --normal-stress.
    .page = If a logger's marker made the jump, choose no normal column, and give the normal stress.
curves_zeroed = The displacement of { $place } counts from its first reading, { NUMBER($zero_mm, figures: 4) }.
curves_padding = Left out { $place }: the shear is 0 there, as when a shorter curve is padded.
curves_normal_stress_drifts = The normal stress of { $place } goes from { NUMBER($start_kpa, figures: 4, unit: "none") } to { NUMBER($peak_kpa, figures: 4) } at the peak. The latter is taken{ $audience ->
        [terminal] ; --normal-stress gives another
       *[other] {""}
    }.
curves_title_disagrees = The title of { $place } states { NUMBER($stated_kpa, figures: 4) }, but its column holds { NUMBER($measured_kpa, figures: 4) }. The column is taken{ $audience ->
        [terminal] ; --normal-stress gives another
       *[other] {""}
    }.
curves_falls_back_under_load = { $at }: the displacement falls back to { NUMBER($to_mm, figures: 4) } with the shear load still on.
    .terminal = Correct this row or the one before, put the rows in order, or tell stages apart with --stage-column.
    .page = Correct this row or the one before, put the rows in order, or tell stages apart with the stage column.
curves_spikes = Left out { NUMBER($count, grouping: "yes") } { $count ->
        [one] reading
       *[other] readings
    } of the { $channel ->
        [displacement] displacement
        [normal] normal stress
        [vertical] vertical movement
       *[shear] shear stress
    }, at { $places }: a spike or an overload marker ({ NUMBER($value, figures: 5) }).
curves_too_few_points = { $at }: too few points: { $count }, where a curve needs at least { $minimum }. Export every reading.{ $audience ->
        [terminal] {" "}If the file holds other curves, --curve picks one.
       *[other] {""}
    }{ $has_normal_stress ->
        [yes] {" "}If the normal stress changes during one shear, { $audience ->
                [terminal] give --normal-column none
               *[other] choose no normal column
            }.
       *[no] {""}
    }
curves_travel_too_long = { $at }: a travel of { NUMBER($travel_mm, figures: 4) } fits no shear box.
    .terminal = Check the readings, and --displacement-unit.
    .page = Check the readings, and the displacement unit.
curves_shear_out_of_range = { $at }: shear stresses from { NUMBER($minimum_kpa, figures: 4, unit: "none") } to { NUMBER($peak_kpa, figures: 4) } fit no shear test.
    .terminal = Check the readings, and --shear-column and --shear-unit.
    .page = Check the readings, and the shear column and its unit.
curves_shear_constant = { $at }: the shear stress stays at { NUMBER($peak_kpa, figures: 4) } throughout.
    .terminal = Check --shear-column.
    .page = Check the shear column.
curves_normal_out_of_range = { $at }: a normal stress of { NUMBER($normal_kpa, figures: 4) } fits no shear test.
    .terminal = Give --normal-stress.
    .page = Give the normal stress.
curves_too_many_gaps = { $at }: too many gaps: { NUMBER($count, grouping: "yes") } of { NUMBER($total, grouping: "yes") } readings are missing or are overload markers, and at most { $maximum_fraction } may be. Check the logger's channels, and export the test again. To use the rest as it is, delete those rows.
curves_gap_at_peak = A reading is missing next to the largest, at { $place }, so the peak may have been higher.
curves_doubt = Curve { $number }, at { $place }: { SENTENCE($doubt) }
curves_clipped = the shear stress stays at { NUMBER($peak_kpa, figures: 4) }, as when a load cell or a logger is clipped at the end of its range, so the peak may have been higher
curves_not_zeroed = the shear stress reads { NUMBER($stress_kpa, figures: 4) } before shearing, so the load cell's zero may be wrong
curves_unloaded_before_peak = The shear load comes off at { $place }, before the peak.
    .terminal = If a new stage begins there, tell the stages apart with --stage-column.
    .page = If a new stage begins there, tell the stages apart with the stage column.
curves_unusual_peak = A peak of { NUMBER($peak_kpa, figures: 4) } is unusual for soil.
    .advice = Check the units of { $place }.
curves_lone_peak = The largest reading, at { $place }, stands far above all others.
    .advice = Check that it is real.
curves_normal_stress_is_marker = The normal stress of { $place } is { $normal_kpa }, which loggers write as an overload marker.
    .terminal = If it is one, give --normal-stress.
    .page = If it is one, give the normal stress.
curves_unusual_ratio = A peak of { NUMBER($peak_kpa, figures: 4) } under { NUMBER($normal_kpa, figures: 4) } is unusual for soil.
    .advice = Check the units of { $place }.
curves_too_many = { $file }: more than the limit of { $maximum } curves.
    .terminal = Split the file, or give --sheet.
    .page = Split the file, or choose a sheet.
curves_no_such_curve = { $file }: has no curve { $number }.
    .terminal = Give --curve up to { $count }.
curves_several = { $file }: holds { $count } curves.
    .terminal = Pick one with --curve, from 1 to { $count }.
curves_stress_given = Normal stress: { $audience ->
        [terminal] as --normal-stress gives it
       *[other] as given
    }.
curves_place = Curve { $number }: { $place }.
curves_stopped_early = Curve { $number } was stopped before its peak, so its largest reading is not a peak.
curves_stress_missing = { $file }: the normal stress is missing.
    .terminal = Give one for each curve in kPa, such as --normal-stress { LIST($example, join: ",") }.{ $hint }
    .page = Give one for each curve.{ $hint }
curves_stress_count = { $audience ->
        [terminal] --normal-stress needs
       *[other] Give
    } one normal stress for each curve: { $curves } ({ LIST($names, join: "; ") }), not { $given }.
    .terminal = Put commas between them and a point in decimals.
curves_end_not_level = { $file }: has not levelled off, so its end is no true residual.
curves_still_rising = { $file }: still rising where it ends, at { NUMBER($end_mm) }. That is near or beyond the failure limit, so its largest reading is used.
curves_no_residual = { $file }: was stopped before its peak, so its end is no true residual, and is not used.
