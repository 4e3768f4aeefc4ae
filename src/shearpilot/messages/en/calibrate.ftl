### Fitting a sensor's calibration.

calibrate_unknown_sensor = This rig has no sensor { QUOTE($name) }. Choose from: { $sensors }.
calibrate_value_not_understood = { QUOTE($text) } is not understood. Write a number such as 2.5 or 2,5, in { $unit } or followed by one of: { $units }.
calibrate_point_not_understood = { QUOTE($text) } is not RAW=VALUE. Write it like 10234=500.
calibrate_no_value = No value from { $sensor }: { CLAUSE($problem) }.
calibrate_too_few_points = A fit of degree { $degree } needs at least { $minimum } different points.
calibrate_range_too_small = The raw value of { $sensor } hardly changed. Check the sensor, and use a wider range.
calibrate_curve_turns_back = The fitted curve turns back on itself. Check the points, or lower the degree.
calibrate_fit = The calibration
calibrate_point_off_the_fit = Not saved: a point is { NUMBER($residual, figures: 3) } off the fit, over { $tolerance_percent } of the range. Check the points, or raise the degree or the tolerance{ $audience ->
        [terminal] {" "}(--degree, --tolerance)
       *[other] {""}
    }.
calibrate_nothing_to_zero = There is no calibration of { $sensor } to shift. Calibrate it with known values first.
calibrate_zero_too_far = The zero of { $sensor } is at { NUMBER($reads_n) }, which is too much for drift. Take the load off. If it is off, calibrate with known values.
calibrate_number_ambiguous = Is that { $whole } or { $decimal }? Type it so.
calibrate_large_change = This is a large change: what reads { NUMBER($now, figures: 4) } now will read { NUMBER($then, figures: 4) }.
calibrate_no_spare_point = With no spare point, the fit cannot show an error. Use more points to prove it.
calibrate_no_such_entry = The history of { $sensor } has no entry { $number }.
    .terminal = --history lists them.
calibrate_ask_to_save = Save it? Type yes or no.
calibrate_not_saved = Nothing was saved.
