### Jobs, their samples, and the client's file that lists them.

job_date_impossible = { $event ->
        [sampled_on] The sample cannot have been taken
        [received_on] The sample cannot have been received
       *[other] It cannot have been tested
    } on { $day }{ $is_ahead ->
        [yes] , since that day has not come yet
       *[other] {""}
    }. { $event ->
        [tested_on] Amend the test with the day that it was tested on
       *[other] Correct the sample's date
    }, or correct this PC's clock.
job_dates_out_of_order = { $event ->
        [received_on] The sample cannot have been received
       *[other] It cannot have been tested
    } on { $day }, before it was { $earlier ->
        [sampled_on] taken
       *[other] received
    } on { $earlier_day }. Correct the date that is wrong.
job_sample_limit = The job has { $maximum } samples, which is the limit. Begin another.
job_test_limit = The sample has { $maximum } tests, which is the limit.
job_sample_has_test = The sample has a test, so it stays.
job_test_has_history = The test has had a run or curves, so it stays with its history.
job_change_needs_reason = test { $test } is { $state }, and must then be checked again. Say why.
job_exists = there is a job { $number } already. { $is_cancelled ->
        [yes] It is cancelled. Restore it, or choose another number.
       *[other] Choose another.
    }
job_sample_exists = the job has a sample with this location, depth and number already.{ $is_cancelled ->
        [yes] {" "}It is cancelled. Restore it.
       *[other] {""}
    }
job_sample_is_clients = the client's file gave this location, depth and number to a sample that has been corrected since. Use that sample, or give another number.
job_sample_id_taken = another sample of the job is { $id }. Give each its own.
job_file_bad_line = { $path }, line { $line }: { $problem }. Correct that line.
job_file_without_project = { $path }: should have one PROJ row, with a PROJ_ID. Ask the client for it.
job_file_without_samples = { $path }: has no samples, in SAMP or in LBST. Ask the client for them.
job_file_too_many_samples = { $path }: has over { $maximum } samples. Split the file.
job_file_other_title = job { $number } is “{ $here }” here, and “{ $there }” there. If they are two jobs, give the one here another number. If not, give it that title.
job_file_depth_unit = { $place }: the unit of SAMP_TOP should be m or ft. Give it in the group's UNIT row.
job_file_bad_depth = { $place }: SAMP_TOP is { QUOTE($given) }, which is no depth. Correct it.
job_file_dates_left_out = { $place }: SAMP_DTIM is { QUOTE($given) }, which is not a past day written as yyyy-mm-dd. { $count ->
        [one] That date was
       *[other] { $count } such dates were
    } left out. Edit each sample to give its date.
job_file_sample_differs = { $there } in the file is { $here } here, which stays. Edit it if the file is right.
job_file_line = { $path }, line { $line }
job_reason_needed = say why. The reason is kept in the records.
job_cancelled = The { $kind } is cancelled, so it cannot be changed. Restore it first.
job_not_cancelled = The { $kind } is not cancelled.
job_certificate_in_force = Test { $test } has the certificate { $title }. A checker must withdraw that first.
job_without_certificate = The job has no issued certificate yet.
