### The files of a whole job, and the tests that they leave out.

delivery_empty = No test of the job has a result to send.{ COUNT($reasons) ->
        [0] {""}
       *[other] {" "}{ LIST($reasons, join: " ") }
    }
delivery_left_out = Test { $test } ({ $sample }) is left out: { $reason }
delivery_unreadable = its record is missing or damaged.
    .advice = Open the test to see the cause, and restore its run from a backup.
delivery_certificate_damaged = its certificate is damaged.
    .advice = Restore the lab's records from a backup.
delivery_cancelled = it was cancelled.
delivery_withdrawn = certificate { $title } was withdrawn. { SENTENCE($why) }
