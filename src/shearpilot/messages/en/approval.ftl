### Entering, checking and issuing a test.

approval_checked_already = This result has been checked already.
approval_not_as_seen = The result is no longer the one that you saw. Look at it again.
approval_needs_other_checker = { $name } has worked on this test, so someone else must check it.
approval_send_back_needs_reason = say what is to be done.
approval_needs_laboratory_name = A certificate needs the laboratory's name. Give it in the lab's settings.
approval_test_invalid = An invalid test cannot be issued. Its verdict says why.
approval_test_doubtful = the test is doubtful. Say why it can still be issued.
approval_revision_needs_reason = this replaces { $title }. Say what was corrected.
approval_not_as_checked = The result has changed since it was checked. Check it again.
approval_no_such_certificate = Test { $test } has no certificate of revision { $revision }.
approval_certificate_damaged = Revision { $revision } of test { $test }'s certificate is damaged. Restore a backup.
approval_wrong_state = That needs a test that is { $needed }, and this one is { $state }.
approval_run_not_ended = { $run } has not ended. Let it finish, or abort it.
approval_certificate_not_in_force = The certificate { $title } has been replaced or withdrawn already.
