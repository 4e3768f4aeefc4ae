### A sensor's or an output's calibration.

calibration_line_needed = { $audience ->
        [terminal] the output is in { $raw_unit }, so it needs a straight line. Add calibration = {"{"} coefficients = [{ $unit } at 0, { $unit } for each { $raw_unit }] {"}"}.
       *[other] the output is in { $raw_unit }, so it needs a straight line. Give the { $unit } at 0, and the { $unit } for each { $raw_unit }.
    }
calibration_zero_slope = the second of the coefficients is the slope, and cannot be 0.
calibration_missing = missing, and the instrument reads in { $raw_unit }, not { $unit }.
    .terminal = Calibrate it (`shearpilot calibrate { $sensor }`), or give the certificate's coefficients.
    .page = Calibrate it, or give the certificate's coefficients.
