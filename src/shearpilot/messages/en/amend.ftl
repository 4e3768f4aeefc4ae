### Changing what a filed test is made of.

amend_change_limit = The test has had { $maximum } changes, which is the limit.
amend_nothing_differs = Nothing differs from what the test has.
amend_needs_reason = say why, since this changes a value or a result.
amend_curve_exists = the test has that curve already.
amend_simulated_with_real = A simulated run and a real one cannot be parts of one test.
amend_removal_needs_reason = say why it is taken out of the test.
amend_no_such_source = Test { $test } has no source { $source }.
amend_run_filed_already = { $run } is part of test { $test }. Take it out there first.
amend_source_limit = The test has { $maximum } runs and files, which is the limit.
amend_run_of_other_sample = that run is of { $sample }. Say why it belongs here.
amend_unknown_key = a { $part } has no { QUOTE($key) }. Give any of { $known }.
amend_test_has_no_source = the test itself has no source and no number. Leave them out.
amend_source_unknown = the test has no such run or file.
amend_part_not_finished = { $source } has no finished { $part } { $number }.
amend_box_needs_size = give the box's side, diameter or length too.
amend_box_width = a rectangular box needs a width, and no other shape has one.
