### The exports of ELE's DS7 software.

ds7_no_box = { $file }: [Apparatus Sizes] has no usable Box Area.
    .terminal = Give --box-size in mm.
    .page = Give the box size.
ds7_found = An ELE DS7 export: mm, and N over the box's initial area, unless an option gives other units.
ds7_vertical_sign = A rising vertical reading means { $sense ->
        [compression] compression
       *[dilation] dilation
    }.
ds7_restarted = Left out { $count } readings at { $place }: the shear was started again.
ds7_no_shearing = { $file }: holds no [Shearing Stage] with readings. Export the test after its shear.
ds7_short_shear = Left out the shear at { $place }: it has too few readings.
ds7_normal_stress = Normal stress: Stress Applied, scaled by Weight Applied where that was changed for the shear.
ds7_too_many_readings = { $file }: past the limit of { NUMBER($maximum, grouping: "yes") } readings. Export fewer readings.
ds7_second_section = { $at }: a second section { QUOTE($name) }. Keep one test in each file.
ds7_incomplete_line = { $at }: the line is incomplete. Export the test again.
ds7_not_a_number = { $at }: value { $number } of { $key } is { QUOTE($cell) }, not a number. Export the test again.
ds7_no_decimal_point = { $at }: no decimal point. Export the test with Windows set to decimal points.
ds7_unequal_lists = { $at }: the lists of readings differ in length. Export the test again.
ds7_missing_readings = Left out { NUMBER($count, grouping: "yes") } { $count ->
        [one] reading
       *[other] readings
    } with no value, at { $places }.
