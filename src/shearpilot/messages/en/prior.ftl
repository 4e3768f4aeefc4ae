### What was expected of a soil before it was sheared.

prior_without_hint = The prior was { $prior }. No expected peak displacement was given.
prior_with_planned_hint = The prior was { $prior }. A peak at { NUMBER($hint_mm) } was expected, from the plan.
prior_with_learned_hint = The prior was { $prior }. A peak at { NUMBER($hint_mm) } was expected, from { $tests }.
prior_bases = { LIST($bases, join: " ") }
prior_built_in = the built-in one for { $soil ->
        [none] ordinary soils
       *[other] { $soil }
    }
prior_from_plan = the plan's own
prior_moved = { $prior }, moved towards { $tests }
prior_earlier_tests = earlier tests of this { $relation } ({ $runs })
prior_other_jobs = earlier tests of this { $relation } in other jobs
prior_from_validation = that of the laboratory's validation { $number }
prior_those_tests = those tests
prior_too_few_tests = A prior needs { $minimum } tests that are not brittle.
    .terminal = Add more to the index.
