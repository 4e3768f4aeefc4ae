### Errors of the Python API.

api_not_a_path = { $name } should be a path, as text or a Path, not { $given }.
api_not_numbers = { $name } should be a list of numbers, not { $given }.
api_not_a_function = { $name } should be a plain function of one argument, not { $given }.
api_negative_peak = peaks_kpa should not be negative. Give the shear stresses without their sign.
api_run_closed = This run has been closed. Call readings() inside its `with` block.
api_needs_on_prompt = { $plan }: this test has manual steps, such as hanging weights. Give on_prompt to confirm them.
api_needs_on_update = { $rig }: its motor is run by hand. Give on_update, to show the operator each instruction.
api_step_not_confirmed = a manual step was not confirmed{ $audience ->
        [client] {""}
       *[other] : { $error }
    }

## The options of read_curves

api_unknown_option = read_curves has no option { $name }. Choose from: { $known }.
api_invalid_option = { CLAUSE($reason) }.
api_normal_stress_range = normal_stresses_kpa should be above 0 and up to { $maximum }.
api_box_size_range = box_size_mm should be one or two sizes from { $minimum } to { $maximum }.
api_curve_number = curve should be counted from 1.
api_separator = separator should be one character.
api_decimal_mark = decimal_mark should be "." or ",".
