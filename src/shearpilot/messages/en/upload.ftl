### Curves that are uploaded to a test.

upload_is_ags = { $path }: is an AGS file, which holds results and no curves. Read it under Jobs for its samples{ $audience ->
        [terminal] , or give it to `shearpilot envelope` for their c' and φ'.
       *[other] .
    }
upload_too_many_curves = { $path }: has over { $maximum } curves. Split it by sample.
upload_needs_normal_stress = { $curve }: the normal stress is missing.
    .terminal = Give normal_stress.
    .page = Give one for each curve.
upload_failure_limit = { $name }: the failure limit is { $limit_mm }.
upload_is_own_run = { $path }: is a run of shearpilot's. Upload the run's whole folder, as a zip.
upload_curve_doubt = Curve { $number }: { SENTENCE($doubt) }
upload_stages_differ = This file continues the specimen of { $name }, but has another { $is_box ->
        [yes] box
       *[no] failure limit
    }. Give the same one, or say that the curves are not of one specimen.
upload_box_in_readings = the readings of { $name } were converted with another box. Take that file out, and upload it with the right one.
upload_peaks_not_measured = { $name } was uploaded with an earlier release, which took each largest reading as a peak. { COUNT($stages) ->
        [one] Stage { LIST($stages, join: "and") } is
       *[other] Stages { LIST($stages, join: "and") } are
    } still rising at the end. Take the file out and upload it again, to have the peaks predicted.
upload_too_many = { $count } uploads are being read. Try again when they are done.
upload_too_slow = The file did not arrive within { $within_min }. Try again on a better connection.
upload_not_stored = The upload could not be stored ({ $reason }). Check the free space on the service's disk.

## A run's folder, as a zip.

upload_not_a_zip = The file is not a zip, or it is damaged or has a password. Zip the run's folder again, in the ordinary way.
upload_zip_too_large = The zip holds over { $files } files, or expands too far: the limits are { $megabytes } MB, and { $times } times its own size. Zip only the run's folder, or copy that among the service's runs.
upload_zip_unsafe = The zip has { QUOTE($name) }, which is a link, lies outside its folder or is there twice. Zip the run's folder again.
upload_zip_run_count = The zip holds { $count ->
        [0] no run: it has no { $record }
       *[other] { $count } runs
    }. Zip the folder of one run.
upload_zip_no_room = The run needs { $megabytes } MB, which would leave too little of the service's disk for its own tests. Free some space.
upload_run_live = The run in the zip has not ended: it was still running, or its program was killed. Finish or abort it on its own PC, and zip it again.
upload_run_damaged = The run in the zip is damaged ({ $cause }). Zip it again on its own PC, or take it from a backup.
upload_run_exists = The lab has this run already, as { $run }. { $test ->
        [none] File that run.
       *[other] It is part of test { $test }.
    }
