### Applying a load, and waiting for the specimen to settle.

consolidation_load_not_reached = the normal load was not reached: the normal force reads { NUMBER($force_n) } instead of { NUMBER($target_n) }
consolidation_wrong_weights = the normal force reads { NUMBER($force_n) } instead of { NUMBER($target_n) }
    .advice = Check the weights
consolidation_unfinished = { $flooded ->
        [yes] flooding
       *[no] consolidation
    } at { $stress_kpa }: { $reason }
consolidation_ended_by_operator = ended by the operator
consolidation_timed_out = the end of primary consolidation had not shown after { NUMBER($after_min, figures: 4) }
consolidation_no_readings = no vertical readings
