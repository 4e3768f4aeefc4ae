### The rows and cells of a text file or a sheet, and places in them.

table_sheet = { $file }, sheet { QUOTE($sheet) }
table_at = { $file }, { $place }
table_place = { $sheet ->
        [none] {""}
       *[other] sheet { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] line { $line },{" "}
    }{ $counts ->
        [row] row
        [column] column
        [stage] stage
        [value] value
       *[line] line
    } { $number }
table_places = { $sheet ->
        [none] {""}
       *[other] sheet { QUOTE($sheet) },{" "}
    }{ $line ->
        [none] {""}
       *[other] line { $line },{" "}
    }{ $counts ->
        [row] rows
        [column] columns
        [stage] stages
        [value] values
       *[line] lines
    } { $numbers }
table_range = { $first } to { $last }
table_numbers = { $more ->
        [0] { LIST($numbers, join: "and") }
       *[other] { $numbers } and { NUMBER($more, grouping: "yes") } more
    }
table_text_found = Text in { $encoding }, separated by { $name ->
        [tab] tabs
        [semicolon] semicolons
        [bar] bars
        [comma] commas
        [space] spaces
       *[other] { QUOTE($separator) }
    }.
table_document = { $file }: a PDF, RTF, HTML or XML document, not a table. Save the readings as CSV or xlsx.
table_too_many_lines = { $file }: more than the limit of { NUMBER($maximum, grouping: "yes") } lines. Export fewer readings.
table_line_too_long = { $at }: past the limit of { NUMBER($columns, grouping: "yes") } columns or { NUMBER($characters, grouping: "yes") } characters. Put each reading on a line of its own.
table_too_much_text = { $at }: no reading in the { NUMBER($count, grouping: "yes") } rows from here.
    .terminal = Check the file, and --separator.
    .page = Check the file, and the separator.
table_too_many_tables = { $at }: past the limit of { NUMBER($maximum, grouping: "yes") } tables. Split the file.
table_too_many_short_rows = { $at }: short rows lack more than the limit of { NUMBER($maximum, grouping: "yes") } cells. Split the file.
table_incomplete_reading = Left out the last reading, at { $place }: it is incomplete.
table_footer = Left out the footer, { $place }.
table_other_headings = Left out the table with other headings at { $place }.
table_remark = Left out the remark { QUOTE($text) } at { $place }.
table_short = Left out the short table at { $place }.
table_no_readings = { $file }: holds no readings. A curve needs at least { $minimum } rows with a displacement and a shear stress or force.
    .terminal = If they are there, give --separator or --encoding.
    .page = If they are there, give the separator or the encoding.
table_not_a_number = { $at }: { $column } { $cell ->
        [none] is empty
       *[other] holds { QUOTE($cell) }, not a finite number
    }. Correct or delete the row.{ $optional ->
        [none] {""}
       *[other] {" "}{ $audience ->
                [terminal] --{ $optional }-column none leaves the column out
               *[other] Or choose no { $optional } column
            }.
    }{ $has_mark ->
        [yes] {" "}If the decimal mark was misjudged, { $audience ->
                [terminal] give --decimal-mark
               *[other] choose it
            }.
       *[no] {""}
    }{ $hint }
table_misshapen_row = { $at }: the row's cells do not match the headings.
    .terminal = Put numbers with a comma in quotes, or give --separator, or give --displacement-column and --shear-column by number.
    .page = Put numbers with a comma in quotes, or choose the separator or the columns.
table_unclear_decimal_mark = { $at }: { QUOTE($cell) } has either decimals or thousands.
    .terminal = Give --decimal-mark point or comma.
    .page = Choose the decimal mark.
table_decimal_comma = Numbers have a decimal comma.
table_stress_in_doubt = Left out the normal stress or load at { $place }: its unit, its decimal mark or the box is in doubt.
    .terminal = Give --normal-stress, or --normal-unit.{ $hint }
    .page = Give the normal stress, or the normal unit.{ $hint }
table_stress_stated = Normal stress: { NUMBER($stress_kpa, figures: 5) }, from { $place } in { $unit }.
table_stress_from_name = The normal stress is taken from a name, at { $place }.
    .terminal = If that is only a label, give --normal-stress.
    .page = If that is only a label, give the normal stress.
table_stresses_unmatched = The file states { $stresses } normal stresses for { $curves } curves, so none is taken.
table_not_shearing = Left out { QUOTE($label) }, { $place }: not shearing.
table_missing_readings = Left out { NUMBER($count, grouping: "yes") } { $count ->
        [one] reading
       *[other] readings
    } with no value in { LIST($columns, join: " or ") }, at { $places }.
table_slow_channel = An empty cell in { $column } takes the value before it.
table_missing_values = { NUMBER($count, grouping: "yes") } { $count ->
        [one] reading
       *[other] readings
    } of { $column } had no value, at { $places }. The previous value is used.
table_box = { NUMBER($length_mm, figures: 4, unit: "none") } x { NUMBER($width_mm, figures: 4) } rectangular{ $audience ->
        [terminal] {" "}({ $area } mm²)
       *[other] {""}
    }
table_box_of_one_size = { NUMBER($size_mm, figures: 4) } { $shape ->
        [circular] circular
       *[square] square
    }{ $audience ->
        [terminal] {" "}({ $area } mm²)
       *[other] {""}
    }
table_box_given = Box: { $box }, { $audience ->
        [terminal] from --box-size. --box-shape changes the shape
       *[other] as given
    }.
table_box_stated = Box: { $box }, from the file.{ $is_shape_assumed ->
        [yes] {" "}Only its area is stated, so its shape is assumed{ $audience ->
                [terminal] {" "}(--box-shape)
               *[other] {""}
            }.
       *[no] {""}
    }
table_box_shape_unknown = the file gives a size, but not whether it is a side or a diameter
table_box_not_stated = the file does not state the box size with its unit
table_box_out_of_range = the box size in the file is unclear, or not between { NUMBER($minimum_mm, figures: 4, unit: "none") } and { $maximum_mm }
table_box_sizes_disagree = the box sizes in the file disagree
table_box_other_shape = the box in the file is not of the shape that { $audience ->
        [terminal] --box-shape gives
       *[other] was given
    }
table_box_needs_two_sides = A rectangular box has two sides.
    .terminal = Give both, such as --box-size 100x60.
    .page = Give both.
table_box_has_one_size = A { $shape ->
        [circular] circular
       *[square] square
    } box has one size.
    .terminal = Give one, such as --box-size 60.
    .page = Give one.
table_summary_beside = { $at }: the column { $column } has several normal stresses in its first rows only, as a summary of several tests does.
    .terminal = If it is one, give --normal-column none --stage-column none, and --normal-stress.
    .page = If it is one, choose None for the normal and the stage column, and give the normal stress.
