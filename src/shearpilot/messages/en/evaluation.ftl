### Scoring the predictor on tests that were sheared to failure.

evaluation_still_rising = Still rising where it ends, at { NUMBER($end_mm) }, so its true peak may be higher and later.
evaluation_stopped_early = { $name }: it is still rising where it ends, at { NUMBER($end_mm) }, well short of the failure limit of { $limit_mm }, so its true peak is not known.
    .terminal = If that is where your tests fail, give --failure-limit.
evaluation_no_normal_stress = { $name }: the normal stress is missing. Give it in the index.
evaluation_no_rising_curve = { $name }: has no rising curve within the failure limit of { $limit_mm }. Check its units, and { $audience ->
        [terminal] --failure-limit
       *[other] the failure limit
    }.
evaluation_curve_too_long = { $name }: it runs to { NUMBER($length_mm, decimals: 0) }, too far for the usual { $box_mm } box.
    .terminal = Give --box-size or --failure-limit.
evaluation_left_out = Left out: { $problem }
evaluation_progress = { $done } of { $total } { $step ->
        [reading] tests read
        [stages] tests done
        [prior] priors fitted
       *[series] series replayed
    }
evaluation_worker_died = A worker process has ended unexpectedly, perhaps for lack of memory. Try a smaller archive.
evaluation_stopped = Stopped. Nothing was saved.
evaluation_report_not_pdf = { $path }: the report is a PDF. Give a name that ends in .pdf.
evaluation_report_saved = The validation report is in { $path }.
evaluation_prior_saved = The prior is in { $path }. Each whole test was replayed with a prior fitted without its series. The figures of single stages are without it.
