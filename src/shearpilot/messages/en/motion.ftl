### A motor that only the operator can stop.

motion_stop_by_hand = { $reason ->
        [none] Stop the motor now
       *[other] { CLAUSE($reason) }. Stop the motor now
    }
