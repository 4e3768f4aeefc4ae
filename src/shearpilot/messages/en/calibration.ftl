### A sensor's or an output's calibration.

calibration_line_needed = { $audience ->
        [terminal] the output is in { $raw_unit }, so it needs a straight line. Add calibration = {"{"} coefficients = [{ $unit } at 0, { $unit } for each { $raw_unit }] {"}"}.
       *[other] the output is in { $raw_unit }, so it needs a straight line. Give the { $unit } at 0, and the { $unit } for each { $raw_unit }.
    }
calibration_zero_slope = the second of the coefficients is the slope, and cannot be 0.
calibration_missing = missing, and the instrument reads in { $raw_unit }, not { $unit }.
    .terminal = Calibrate it (`shearpilot calibrate { $sensor }`), or give the certificate's coefficients.
    .page = Calibrate it, or give the certificate's coefficients.
calibration_in_doubt = its last calibration, made on the instrument { $instrument }, may be another sensor's: the rig's file has since been changed or copied.
    .terminal = If it is the same sensor, run `shearpilot calibrate { $sensor } --restore { $number }`. If not, calibrate it, or use `--restore 0` for the rig file's own values.
    .page = Under Calibration, restore it if it is the same sensor. If not, calibrate the sensor, or restore the rig file's own values.
