### Validating the multistage method on a laboratory's own single-stage tests.

## What was left out

validation_series = Series { QUOTE($series) }
validation_few_stresses = Series { QUOTE($series) } has { $count ->
        [one] one normal stress
       *[other] { $count } normal stresses
    }, and a multistage test needs three.
validation_several_boxes = Series { QUOTE($series) } comes from boxes of several sizes.
    .advice = Give each size a series of its own.
validation_no_reference = Series { QUOTE($series) } gives a line with no strength at one of its normal stresses.
    .advice = Check its units.
validation_no_series = { $count ->
        [one] One curve is
       *[other] { $count } curves are
    } in no series.
validation_prior_not_fitted = No prior was fitted. { $reason }

## Conclusions

validation_too_small = The archive is too small for a conclusion. { $count } series could be replayed, and a validation needs at least { $minimum }, each of one soil at three normal stresses.
validation_summary = Of { $total } series replayed as multistage tests, { $passed } passed the checks, and { $right } of those gave a right result.
validation_none_passed = Of { $total } series replayed as multistage tests, none passed the checks.
validation_overstated = Tests that passed the checks overstate the strength at the { $stage ->
        [1] lowest
        [2] middle
       *[other] highest
    } normal stress, by { NUMBER($by_percent) } on average. That is more than chance explains.
validation_held_too_seldom = { $what ->
        [bound] The lower bound of tests that passed the checks
        [cohesion] The interval of c'
       *[angle] The interval of φ'
    } held in { $count } of { $total } tests. It claims { NUMBER($claim_fraction) }, and chance does not explain the difference.

## The report

validation_procedure = The archive has { $curves } curves of specimens that were sheared to failure. { $count } series were replayed as multistage tests, each with its lowest, middle and highest normal stress. The program got one reading at a time and chose where to stop the first two stages. It then predicted their peaks, and gave an envelope and a verdict as it does for a client. The reference is the least-squares line through the peaks of the same three curves, whole.
validation_settings = The { $method } method stopped at { NUMBER($target_fraction) } of the predicted peak displacement, and was given no expected peak displacement.
validation_prior_fitted = The series were divided into up to { $folds } groups, and each group was replayed with a prior that was fitted without it.
validation_not_shown = The stages of a replay are separate specimens, so it cannot show damage that one stage does to the next. Nor does it show errors that the reference shares, such as those of the load cells and of sampling.
validation_soils = Soils: { $soils ->
        [none] not stated
       *[other] { LIST($soils, join: "; ") }
    }{ $more ->
        [none] .
       *[other] ; and { $more } more.
    }
validation_error_terms = An error is the result less the reference, so a positive one is on the unsafe side. The bias is the mean error, and the scatter is the standard deviation. A test that gave no envelope has no error.
validation_rate_terms = In brackets is the 90 % confidence interval of each fraction. A result is right if its strength is within { NUMBER($within_fraction) } of the reference at all three stresses, its φ' is within { $within_deg }, and no early stage passed a peak after which the soil softens. The lower bound held if it is above the reference at none of them. A missing interval or bound counts as a miss.
validation_more_remarks = There are { $count } more.
validation_prior = This is what the method expects of a soil before it is sheared. { $is_fitted ->
        [yes] It was fitted to the whole archive.
       *[no] It was not fitted in this validation. If it was fitted to these tests earlier, the figures are too good.
    }
validation_decision = The laboratory decides whether these figures meet its requirements. By signing, it accepts the method with this prior and this version of the program, for the range above.
validation_no_decision = This report does not validate the method. Add more series, and repeat it.

## The lab's own tests

validation_stage_unfit = { $name }: { $why ->
        [not_measured] it was not sheared to failure.
        [not_passed] it did not pass the checks.
        [amended] a person left it out, or chose its peak.
        [not_plain] it was not sheared steadily under a constant load.
       *[repeated] its curve is in the archive already.
    }
validation_test_unreadable = Test { $test }: its records cannot be read.
validation_test_taken_back = Test { $test }: it was cancelled, or its certificate was withdrawn.
validation_older_tests = Test { $test } and earlier ones: a validation takes the newest { NUMBER($maximum, grouping: "yes") } curves.
validation_box_assumed = { $count } of the curves state no box, so their failure limit is that of a { $box_mm } box.

## Approval

validation_under_way = A validation is running already. Wait for it to end.
validation_wrong_state = Validation { $number } is { $state ->
        [draft] a draft
       *[other] { $state }
    }. Only a draft can be approved, and only an approved one withdrawn.
validation_needs_reason = Give the reason. It is kept with the decision.
validation_of_other_version = This validation is of shearpilot { $version }, which is not the version that now runs. Make a new one.
validation_report_damaged = The stored report of validation { $number } is damaged. Restore a backup.
validation_unreadable = The test runs under no validation, because the lab's records cannot be read: { $cause }

## On a certificate

validation_used = { COUNT($stages) ->
        [one] The peak of stage { LIST($stages, join: "and") } was
       *[other] The peaks of stages { LIST($stages, join: "and") } were
    } predicted under the laboratory's validation { $number }, approved by { $who } on { $day }.
validation_not_used = { COUNT($stages) ->
        [one] The peak of stage { LIST($stages, join: "and") } was
       *[other] The peaks of stages { LIST($stages, join: "and") } were
    } not predicted under any of the laboratory's validations.
validation_since_withdrawn = Validation { $number } was withdrawn on { $day }.
validation_outside = This test lies outside the range of validation { $number }: { LIST($differences, join: "; ") }.
validation_outside_stress = it covers normal stresses of { NUMBER($low_kpa, unit: "none") } to { NUMBER($high_kpa) }
validation_outside_box = it covers boxes of { $is_one ->
        [yes] { $high_mm }
       *[no] { $low_mm } to { $high_mm }
    }
validation_no_box_stated = its tests state no box size
validation_outside_soil = { $soil ->
        [none] the soil type of this test is not stated
       *[other] none of its soils is stated to be { $soil }
    }
validation_outside_angle = it covers φ' of { $low_deg } to { $high_deg }
validation_outside_procedure = { COUNT($stages) ->
        [one] stage { LIST($stages, join: "and") } was
       *[other] stages { LIST($stages, join: "and") } were
    } sheared or stopped in another way
validation_outside_target = the operator changed the target of the stop
validation_outside_hint = its tests were given no expected peak displacement
validation_outside_version = it is of shearpilot { $validated }, and this test ran on { $used }
