### The state of a running test.

test_state = The test is { $state }{ $reason ->
        [none] {""}
       *[other] : { $reason }
    }
test_phase = Stage { $stage }: { $phase }
test_emergency_stop = emergency stop
test_gap = No readings for { NUMBER($gap_s) }
test_suspended_too_long = { $reason }, and has been for { NUMBER($for_s) }
