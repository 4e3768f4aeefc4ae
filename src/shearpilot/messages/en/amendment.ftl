### What a person corrects after a test.

amendment_straight_part = the straight part was chosen by hand, from { NUMBER($from_min, figures: 6, unit: "none") } to { $to_min }
amendment_picked_before_failure = it was stopped before failure, so the stress that was picked is less than its strength
amendment_curve_empty = that is off the stage's curve, which is empty. Choose a place on it.
amendment_off_the_curve = that is off the stage's curve, which ends at { NUMBER($end_mm, decimals: 3) }. Choose a place on it.
amendment_normal_stress_unknown = the normal stress is not known there. Choose an earlier place.
amendment_left_out = left out of the envelope
amendment_peak_picked = the stress at { NUMBER($at_mm) } is taken as the peak
amendment_with_reason = { $amendment }. { $reason }
amendment_cohesion_fixed = The envelope is fitted with c' fixed at 0.
