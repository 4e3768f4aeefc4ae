### The limits of a rig and of a plan.

limit_shear_force = the shear force of { NUMBER($force_n) } is at the limit of { $limit_n }
limit_normal_force = the normal force of { NUMBER($force_n) } is past the limit of { $limit_n }
limit_normal_force_needed = the specimen needs more normal force than the rig's { $limit_n }
limit_normal_stress_ratio = { $boundary ->
        [constant_volume] constant volume
       *[constant_stiffness] constant stiffness
    } needs more than { $limit_kpa }, which is { $ratio } times the stage's normal stress
    .advice = Check that the vertical gauge is free and within its stroke
    .terminal = If the soil does dilate so much, resume with a higher --max-normal-stress-ratio (shear.max_normal_stress_ratio in a plan)
    .page = If the soil does dilate so much, resume the test with a higher maximum normal stress ratio
limit_travel_reached = the drive is at its travel limit ({ NUMBER($at_mm) })
limit_travel_passed = the drive is outside its travel limits, at { NUMBER($at_mm) }
limit_sensor_range = the { $sensor } is at the end of its range ({ $end })
    .advice = Move a gauge back into its stroke, or use a sensor with a larger range
limit_drive_alarm = the drive reports an alarm: { $alarm }
limit_auxiliary = { $sensor } is { NUMBER($value, figures: 4) }, beyond its limit of { $limit }
limit_auxiliary_passed = { $sensor } went beyond its limit of { $limit }
