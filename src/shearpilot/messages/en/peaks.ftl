### Tables with one row for each specimen.

peaks_too_many = { $file }: more than the limit of { NUMBER($maximum, grouping: "yes") } peaks. Split the table.
peaks_stress_given = { $file }: a table of peaks states its own normal stresses.
    .terminal = Leave out --normal-stress.
    .page = Leave out the normal stress.
peaks_too_few_left = { $file }: { LIST($warnings, join: " ") } That leaves fewer than two normal stresses. Fill in the values, or delete those specimens.
peaks_out_of_range = { $at }: { $column } gives { NUMBER($stress_kpa, figures: 4) }, outside 0 to { NUMBER($maximum_kpa, grouping: "yes", unit: "none") }.
    .terminal = Correct it, or give --{ $quantity }-unit.
    .page = Correct it, or give its unit.
peaks_value_missing = Left out the { $is_residual ->
        [yes] residual strength
       *[no] specimen
    } at { $place }: { QUOTE($heading) } { $cell ->
        [none] is empty
       *[other] holds { QUOTE($cell) }
    }.
peaks_several_samples = { $at }: these AGS rows are of { $count } samples, which are never pooled. Give the AGS file itself.
