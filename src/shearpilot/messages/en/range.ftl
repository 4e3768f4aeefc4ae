### What a sensor can measure, and whether a plan stays within that.

range_reversed = write the lower value first.
range_capacity_of_a_gauge = only a load cell has one. For a gauge, give the raw values at the ends of its stroke.
range_beyond_instrument = the instrument gives no value in this range. Give it in { $raw_unit }, as the raw value is shown.

## Refused

range_cannot_start = the test cannot start on { $rig } as it stands: { $problem }.
range_shear_asked = a hold, cycle or history needs { NUMBER($force_n) }, and the shear load cell reads from { NUMBER($low_n, unit: "none") } to { NUMBER($high_n) }. Change its stress, or fit another load cell
range_shear_exceeded = the shear load cell reads up to { NUMBER($high_n) }, and any soil is stronger than that under { $stress_kpa }. Lower it, or fit a larger load cell
range_normal_exceeded = this needs { NUMBER($force_n) }, and the normal load cell reads up to { NUMBER($high_n) }. Lower it to { NUMBER($maximum_kpa, decimals: 0, round: "down") } or less, or fit a larger load cell
range_travel_exceeded = the box will move at least { NUMBER($needed_mm) }, and the horizontal gauge can follow it for { NUMBER($room_mm) }. Set the gauge near the start of its stroke, fit a longer one, or shorten the stages
range_vertical_at_end = the vertical gauge is at the end of its stroke, so it cannot follow any settlement. Set it near the middle of its stroke
range_coarseness = the shear load cell's { $is_noise ->
        [yes] noise
       *[no] resolution
    } of { NUMBER($step_n, figures: 2) } is { NUMBER($of_peak_fraction) } of the peak force that is expected under { $stress_kpa }
range_too_coarse = { $coarseness }, which is too coarse to find the peak. Raise the stress, use a larger box, or fit a smaller load cell

## Warned of

range_coarse = Stage { $stage }: { $coarseness }. Its peak may be wrong by about as much, and by more if it is predicted.
    .advice = Raise the stress, use a larger box, or fit a smaller load cell.
range_normal_coarse = The normal load cell cannot show less than { NUMBER($step_n, figures: 2) }, which is coarse for the lowest load of { NUMBER($force_n) }.
    .advice = Raise the stress, use a larger box, or fit a smaller load cell.
range_gauge_coarse = This test needs { NUMBER($needed_mm, figures: 2) } or finer from the { $sensor }, which cannot show less than { NUMBER($step_mm, figures: 2) }.
    .advice = Fit a finer gauge.
range_shear_likely = Stage { $stage }: a strong soil would need { NUMBER($force_n) }, and the shear load cell reads up to { NUMBER($high_n) }.
    .advice = Lower the stress, or fit a larger load cell.
range_stroke_likely = The test may need { NUMBER($needed_mm) } { $way ->
        [horizontal_back] of travel backwards
        [horizontal_on] of travel forwards
        [vertical_back] for dilation
       *[vertical_on] for settlement
    }, and the { $sensor } has { NUMBER($room_mm) } of its stroke for that.
    .advice = Set the gauge to leave more room, or fit a longer one.
range_extrapolated = The test may take the { $sensor } to { NUMBER($needed) }, and it is calibrated up to { NUMBER($highest) }. Higher values are extrapolated.
    .advice = Calibrate it over a wider range.
