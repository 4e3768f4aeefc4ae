### The headings of a table, and which columns they name.

heading_column = column { $number }{ $text ->
        [none] {""}
       *[other] {" "}{ QUOTE($text) }
    }
heading_unclear = { $at }: { $problem }{ $hint }
heading_not_found = { $audience ->
        [terminal] --{ $role }-column
       *[other] the { $role } column
    } { QUOTE($name) } is not among { COUNT($columns) ->
        [0] the columns
       *[other] { $columns }
    }.
heading_same_column = { $audience ->
        [terminal] --displacement-column and --shear-column
       *[other] the displacement and the shear
    } name one column. Give two.
heading_several_columns = the { $role } column could be { COUNT($columns) ->
        [0] the columns
       *[other] { LIST($columns, join: " or ") }
    }.
    .terminal = Choose with --{ $role }-column.
    .page = Choose one.
heading_vertical_left_out = Left out the vertical movement: { $problem }
heading_pair_left_out = Left out { $displacement } and { $shear }.
    .terminal = --displacement-column and --shear-column read them.
    .page = Choose those columns to read them.
heading_no_columns = { $file }: found no pair of displacement and shear columns{ COUNT($columns) ->
        [0] {""}
       *[other] {" "}among { $columns }
    }.{ $doubt ->
        [none] {""}
       *[other] {" "}Also, { $doubt }
    }
    .terminal = Name them with --displacement-column and --shear-column, by heading or by number.{ $hint }
    .page = Choose the two columns.{ $hint }
heading_ambiguous_loads = { $first } and { $second } are ambiguous: either could be the shear or the normal load.
heading_loads_differ = { $at }: { $doubt }
    .terminal = Choose with --shear-column and --normal-column.
    .page = Choose the shear and normal columns.
heading_loads_alike = Shear: { $doubt } They rise and fall together, so both are taken for the shear.
heading_units_missing = { $at }: the units of { LIST($columns, join: " and ") } are missing or unclear. Give { LIST($remedies, join: " and ") }.{ $hint }
heading_unit_option = { $audience ->
        [terminal] --{ $quantity }-unit
       *[other] the { $quantity } unit
    } (such as { $is_length ->
        [yes] mm or in
       *[no] kPa, psi, N or kgf
    })
heading_unknown_unit = { $audience ->
        [terminal] --{ $quantity }-unit
       *[other] The { $quantity } unit
    } { QUOTE($unit) } is not known. Give one such as { $is_length ->
        [yes] mm or in
       *[no] kPa, psi, N or kgf
    }.
heading_read_as = { $quantity ->
        [displacement] Displacement
        [shear] Shear
        [vertical] Vertical
       *[normal] Normal
    }: { $column }, in { $unit }{ $is_given ->
        [yes] {" "}({ $audience ->
                [terminal] --{ $quantity }-unit
               *[other] as given
            })
       *[no] {""}
    }{ $kind ->
        [force] , over the box's initial area
        [strain] {" "}of the box's length
       *[other] {""}
    }.
heading_needs_box = { $at }: { $column } needs the box size, whose { $quantity ->
        [displacement] length turns a strain into mm
       *[other] area turns a force into a stress
    }, but { $reason }.
    .terminal = Give --box-size in mm, such as --box-size 60, and --box-shape round if that is a diameter.{ $hint }
    .page = Give the box's size and shape.{ $hint }
heading_channel_left_out = Left out { $column }: its unit is unclear, or needs the box size.
    .terminal = Give --{ $quantity }-unit or --box-size.{ $hint }
    .page = Give its unit or the box size.{ $hint }
heading_stage_column = Stage or phase: { $column }.
heading_vertical_sign = A rising vertical reading means { $sense ->
        [compression] compression
       *[dilation] dilation
    }, { $basis ->
        [option] { $audience ->
                [terminal] as --vertical-positive says
               *[other] as given
            }
        [heading] by its heading
       *[assumption] by assumption{ $audience ->
                [terminal] ; --vertical-positive changes that
               *[other] {""}
            }
    }.
