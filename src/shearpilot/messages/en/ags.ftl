### Reading AGS files.

ags_line = { $file }, line { $line }
ags_group_too_large = { $file }, line { $line }: { $group } passes the limit of { NUMBER($lines, grouping: "yes") } lines or { NUMBER($fields, grouping: "yes") } fields. Split the file.
ags_too_many_groups = { $file }: has over { NUMBER($maximum, grouping: "yes") } groups. Split the file.
ags_no_groups = { $file }: not an AGS file, since no line starts with "GROUP" or "**". Check the file.
ags_line_too_long = { $file }, line { $line }: has over { NUMBER($maximum, grouping: "yes") } characters. Check its line ends.
ags_short_rows = { $file }, line { $line }: the rows of { $group } have fewer fields than headings. The last fields are taken to be empty.
ags_row_not_data = should start with "DATA"
ags_row_wrong_length = has { $fields } fields for { $headings } headings
ags_row_cut_off = is cut off
ags_row_without_sample = names no sample
ags_row_left_out = { $place } { $problem }, and is left out.
ags_value_left_out = { $place }: { CLAUSE($problem) }. It is left out.
ags_unclear_decimal_mark = { $heading } is { QUOTE($text) }, which needs { $audience ->
        [terminal] --decimal-mark
       *[other] a known decimal mark
    }
ags_not_a_number = { $heading } is { QUOTE($text) }, which is no number
ags_stress_out_of_range = { $heading } gives { NUMBER($stress_kpa, figures: 4) }, outside { NUMBER($minimum_kpa, grouping: "yes", unit: "none") } to { NUMBER($maximum_kpa, grouping: "yes", unit: "none") }
ags_not_an_angle = { $heading } is { QUOTE($text) }, which is no angle of friction
ags_not_a_stress = { $heading } is in { QUOTE($unit) }, which is no stress.
    .terminal = Give --{ $quantity }-unit{ $is_ascii ->
            [yes] {""}
           *[no] , or --encoding if the letters are wrong
        }.
ags_no_unit = { $file }, line { $line }: no unit is stated for { LIST($headings, join: "and") }. Add it to the group's line of units.
    .terminal = Or, if you name only AGS files, give { LIST($flags, join: "and") }, such as kPa.
ags_no_normal_stress = { $heading } has no normal stress
ags_options_for_curves = { $file }: an AGS file states its own stresses and columns. Leave out the options for curves.
ags_no_shear_tests = { $file }: has no shear box tests, in SHBG or SHBT. Ask the lab for them.
ags_too_many_rows = { $file }: has over { NUMBER($maximum, grouping: "yes") } rows of shear tests. Split the file.
ags_heading_missing = { $file }, line { $line }: SHBT has no heading { $heading }. Correct its line of headings.
ags_too_many_samples = { $file }: passes the limit of { NUMBER($maximum, grouping: "yes") } samples. Split the file.
ags_repeated_rows = Rows that are repeated exactly count once.
ags_repeated_stage = { $place } gives a stage a second time. Both are used.
ags_stage_verdict = Stage { $name } is { $verdict }: see SHBT_REM.
ags_sample_verdict = Its verdict is { $verdict }: see SHBG_REM.
ags_zero_strength = A { $heading } of 0 is taken to mean that there is none.
ags_other_normal_stress = The normal stress at { $heading } is { $normal_heading }, which differs from SHBT_NORM.
ags_specimens_differ = Its specimens differ in { $heading }, and share one envelope.
ags_no_such_sample = { $audience ->
        [terminal] --sample{" "}
       *[other] {""}
    }{ QUOTE($words) }: no sample is so named. There are: { LIST($known, join: "; ") }{ $more ->
        [0] {""}
       *[other] {" "}And { $more } more.
    }
ags_no_envelope = { $file }: no sample has strengths at two normal stresses, which c' and φ' need. { LIST($warnings, join: " ") }{ $more ->
        [0] {""}
       *[other] {" "}And { $more } more.
    }
