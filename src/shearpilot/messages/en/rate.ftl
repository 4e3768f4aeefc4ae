### The rate of shearing.

rate_limit = the rig allows { NUMBER($maximum_mm_per_min, figures: 4, round: "down") } or less{ $by_polling ->
        [yes] {" "}in a test, given its longest single move and its time between readings
       *[no] {""}
    }
rate_too_fast = { $rate_mm_per_min } is too fast for a drained test; the fastest is { NUMBER($drained_mm_per_min, figures: 3) }
rate_raised = Stage { $stage }: the automatic rate rises to { $rate_mm_per_min }, at { NUMBER($at_mm) }
rate_not_achieved = the rate achieved was { NUMBER($achieved_mm_per_min, figures: 3) }, not { NUMBER($rate_mm_per_min, figures: 3, unit: "none") }
