### What is wrong in a plan, whatever the rig. A page shows each beside its field, and names no keys.

plan_density_and_consistency = give density for a sand or consistency for a clay, and not both.
plan_dry_mass_too_large = is more than a wet mass. Check the weighings.
plan_particle_too_large = a { $dimension ->
        [box] box
       *[height] height
    } of { $size_mm } takes particles up to { NUMBER($allowed_mm, figures: 3) } (1/{ $ratio } of it), and the largest is { $largest_mm }
plan_minimum_over_maximum = { $audience ->
        [page] This is more than the maximum time. Raise the maximum.
       *[other] is more than maximum_min. Raise maximum_min.
    }
plan_traverse_too_long = more than half the box. Lower it.
plan_limit_too_long = is more than half the box. Lower it, or correct the box size.
plan_no_rate = no rate
    .terminal = Give shear.rate_mm_per_min, or specimen.soil_type, from which a drained rate is worked out.
    .page = Give one, or give the soil type, from which a drained rate is worked out.
plan_hold_needs_one_trigger = { $audience ->
        [page] Give either a shear stress or a displacement.
       *[other] give exactly one of at_shear_stress_kpa and at_displacement_mm.
    }
plan_cycles_need_one_amplitude = { $audience ->
        [page] Give the amplitude as either a displacement or a shear stress.
       *[other] give exactly one of amplitude_mm and amplitude_kpa.
    }
plan_history_needs_one_table = { $audience ->
        [page] Give rows of either displacement or shear stress.
       *[other] give rows for exactly one of displacement_mm and shear_stress_kpa.
    }
plan_history_out_of_order = row { $row } is no later than the one before. Put the times in order.
plan_history_not_from_zero = a history starts from 0 at time 0. Give the first value a later time.
plan_history_past_limit = goes past the failure limit of { $limit_mm }. Keep it within that.
plan_past_limit = is past the failure limit of { $limit_mm }. Lower it.
plan_needs_end_displacement = { $audience ->
        [page] A stage that stops at a given displacement needs this.
       *[other] end = "displacement" needs end_displacement_mm. Add it.
    }
plan_needs_stress_rate = { $audience ->
        [page] Stress control needs this.
       *[other] control = "stress" needs stress_rate_kpa_per_min. Add it.
    }
plan_needs_stiffness = { $audience ->
        [page] Constant stiffness needs this.
       *[other] boundary = "constant_stiffness" needs normal_stiffness_kpa_per_mm. Add it.
    }

## Saved plans

plan_bad_name = give a short name on one line, with a letter or a digit in it.
plan_deleted = { $source } deleted the saved plan { QUOTE($name) }.
plan_not_deleted = The plan { QUOTE($name) } cannot be deleted ({ $reason }). Check its folder.

## Warnings before a test

plan_hold_past_limit = A hold lies past the failure limit, so it will not be done.
plan_hold_may_be_missed = An early stage may stop before it reaches a hold. The results then say so.
plan_rate_too_fast = { $warning }.

## An operator's changes during a test

plan_as_changed = the changed plan
plan_change_does_not_fit = the changed plan: { $problems }.
plan_changed = { LIST($changes, join: "; ") }
plan_stage_added = Add stage { $stage } at { $stress_kpa }{ $is_fresh ->
        [yes] , on a fresh specimen
       *[no] {""}
    }
plan_stage_altered = Alter stage { $stage }: { $values }
plan_stage_dropped = Drop stage { $stage } at { $stress_kpa }
plan_limit_raised = Raise the failure limit to { $limit_mm } from stage { $stage } on
plan_ratio_raised = Raise the maximum normal stress ratio to { $ratio } from stage { $stage } on
plan_shear_to_failure = Shear stage { $stage } to failure
plan_now_to_failure = stage { $stage } now goes to failure
plan_now_stops_early = stage { $stage } now stops before its peak
plan_key_number = { $name } { $value }
plan_key_choice = { $name } { $value ->
        [none] reset
        [auto] drained
        [peak_drop] peak drop
        [return_to_zero] return to zero
        [constant_load] constant load
        [constant_stiffness] constant stiffness
        [constant_volume] constant volume
       *[other] { $value }
    }
plan_stage_key = { $key ->
        [normal_stress_kpa] normal stress
        [rate_mm_per_min] rate
        [minimum_time_to_failure_min] minimum time to failure
        [target_mobilization] target mobilization
        [interval_width] interval width
        [end_displacement_mm] stop at
        [peak_drop] peak drop
        [failure_limit_mm] failure limit
        [return_rate_mm_per_min] return rate
        [reverse_stress_limit] reverse stress limit
        [stress_rate_kpa_per_min] stress rate
        [normal_stiffness_kpa_per_mm] normal stiffness
        [max_normal_stress_ratio] maximum normal stress ratio
       *[other] { $key }
    }
