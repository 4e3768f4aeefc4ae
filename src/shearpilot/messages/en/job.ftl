### Jobs, their samples, and the client's file that lists them.

job_received_before_sampled = { $audience ->
        [page] It cannot have been received before it was taken.
       *[other] received_on is before sampled_on.
    } Check the dates.
job_sample_limit = The job has { $maximum } samples, which is the limit. Begin another.
job_test_limit = The sample has { $maximum } tests, which is the limit.
job_sample_has_test = The sample has a test, so it stays.
job_test_has_history = The test has had a run or curves, so it stays with its history.
job_change_needs_reason = test { $test } is { $state }, and must then be checked again. Say why.
job_exists = there is a job { $number } already. Choose another.
job_received_in_future = that day has not come yet. Check the date.
job_sample_exists = the job has a sample with this location, depth and number already.
job_sample_id_taken = another sample of the job is { $id }. Give each its own.
job_file_bad_line = { $path }, line { $line }: { $problem }. Correct that line.
job_file_without_project = { $path }: should have one PROJ row, with a PROJ_ID. Ask the client for it.
job_file_without_samples = { $path }: has no samples, in SAMP or in LBST. Ask the client for them.
job_file_too_many_samples = { $path }: has over { $maximum } samples. Split the file.
job_file_other_title = job { $number } is “{ $here }” here, and “{ $there }” there. If they are two jobs, give the one here another number. If not, give it that title.
job_file_depth_unit = { $place }: the unit of SAMP_TOP should be m or ft. Give it in the group's UNIT row.
job_file_bad_depth = { $place }: SAMP_TOP is { QUOTE($given) }, which is no depth. Correct it.
job_file_line = { $path }, line { $line }
job_without_certificate = The job has no issued certificate yet.
