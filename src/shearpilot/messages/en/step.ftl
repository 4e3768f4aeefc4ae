### The steps before and after shearing.

step_preload = the shear stress reads { NUMBER($stress_kpa) } before shearing
    .advice = Check the seating, and the zero of the load cell
step_failed_in_cycles = the specimen failed in cycling, so its strength is no longer the peak one
step_failed_in_history = the specimen failed in its history, so its strength is no longer the peak one
step_history_late = the history took { NUMBER($late_min, decimals: 1) } longer than its table
step_return_ended = The return ends { NUMBER($short_mm) } short of zero: the reverse shear stress is { NUMBER($reverse_kpa) }
step_shear_load_stuck = the shear load did not come off after stage { $stage }: { NUMBER($stress_kpa) } is left
    .advice = Check the box, and the zero of the shear load cell
step_no_travel_to_release = the shear load did not come off after stage { $stage }: { NUMBER($stress_kpa) } is left. The drive is at the end of its travel
step_vertical_gauge_stuck = the vertical gauge did not move when the normal load was changed by { NUMBER($by_fraction) }, so it cannot steer that load
    .advice = Check that it is free and within its stroke
step_normal_load_stuck = the normal load did not come off: { NUMBER($force_n) } is left
step_weights_may_come_off = The weights can be taken off
