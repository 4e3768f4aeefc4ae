### How far a long piece of work has come.

progress_count = { NUMBER($done, grouping: "yes") } of { NUMBER($total, grouping: "yes") } { $of ->
        [tests] tests
        [curves] curves
        [readings] readings
        [files] files
       *[runs] runs
    }
