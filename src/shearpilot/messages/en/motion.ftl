### A motor that only the operator can stop.

motion_stop_by_hand = { $reason ->
        [none] {""}
       *[other] { CLAUSE($reason) }.{" "}
    }{ $audience ->
        [client] The motor had to be stopped by hand
       *[other] Stop the motor now
    }
