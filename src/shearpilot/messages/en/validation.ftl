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
