### Curves that are uploaded to a test.

upload_is_ags = { $path }: is an AGS file, which holds results and no curves. Read it under Jobs for its samples{ $audience ->
        [terminal] , or give it to `shearpilot envelope` for their c' and φ'.
       *[other] .
    }
upload_is_own_run = { $path }: is a run of shearpilot's. Copy its folder among the runs, and file that.
upload_too_many_curves = { $path }: has over { $maximum } curves. Split it by sample.
upload_stopped_early = { $path }: has curves that were stopped before their peaks. File the run itself.
upload_needs_normal_stress = { $curve }: the normal stress is missing.
    .terminal = Give normal_stress.
    .page = Give one for each curve.
upload_failure_limit = { $name }: the failure limit is { $limit_mm }.
