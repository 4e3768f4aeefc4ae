### Files as a whole: runs, exports, indexes, priors and saved options.

import_not_a_file = { $file }: not a file. Name a curve file, a workbook or a run's folder.
import_too_large = { $file }: larger than the limit of { $megabytes } MB. Export fewer readings.
import_unreadable = { $file }: cannot be read ({ $reason }). Check the path, and close it in other programs.
import_empty = { $file }: the file is empty. Export it again.
import_note = { $file }: { $note }
import_ags_has_no_curves = { $file }: an AGS file holds peaks, and no curves.
    .terminal = Give it to `shearpilot envelope`.
import_given_twice = { $file }: given twice, which would count its points twice. Give it once.
import_option_for_curves = { $audience ->
        [terminal] { $is_residual ->
                [yes] --residual
               *[no] --normal-stress
            }
       *[other] That option
    } is for curves, and tables and runs state their own values. Leave it out.
import_residual_unused = { $audience ->
        [terminal] --residual was not used
       *[other] The ends of curves were not used
    }: an exported run states its own residual strengths.
import_several_samples = { $file }: holds { $count } samples, which are never pooled. Give AGS files alone.
import_run_not_completed = The test is { $state }, not completed.
import_run_verdict = Its verdict is { $verdict }. { LIST($reasons, join: " ") }
import_simulated = The test was simulated.
import_no_run = { $file }: a folder that holds no run. Name a curve file, or a folder with { $record }.
import_run_found = A shearpilot run: the shearing of each stage, with the plan's corrections and normal stress.
import_run_thinned = A long stage is thinned, keeping its largest reading.
import_run_not_sheared = { $file }: no stage of this run has been sheared. Name another run.
import_short_stage = Left out stage { $stage }: it has too few readings.
import_invalid_stage = Left out stage { $stage }: it is invalid.
    .terminal = `shearpilot report` says why.
import_doubtful_stage = Stage { $stage } is doubtful.
    .terminal = `shearpilot report` says why.
import_export_found = A shearpilot export: the shearing of each stage, with the plan's corrections.
import_export_result = The result is the run's own, as its CSV export carries it. The export does not hold the run's plan, events or calibrations.
import_export_result_damaged = { $file }: the run's result in the column { $column } is incomplete or has been changed. Export the run again. Or delete that column, to read the file as curves with no verdict.
import_export_changed = { $file }: the readings of stage { $stage } have been changed since the export, so the result in it is not theirs. Export the run again. Or delete the column { $column }, to read the file as curves with no verdict.
import_export_with_files = { $file }: a run's export cannot be joined with files of curves. Give only exports, or only curves.
import_export_with_options = { $file }: a run's export states its own normal stresses, stops, specimens and failure limit. Leave out those options.
import_stops_for_curves = Only curves can be stopped early or given a failure limit, and tables and runs state their own peaks. Leave out those options.
import_curve_doubt = { $file }: { SENTENCE($doubt) }
import_still_rising = Curve { $number } is still rising where it ends, well short of the failure limit, so its largest reading is not a peak.
import_no_clear_peak = Curve { $number } ends well short of the failure limit with no clear peak, so it may have been stopped in a dip or a stall.
import_index_stress_given = { $file }: an index states its own normal stresses.
    .terminal = Leave out --normal-stress.
    .page = Leave out the normal stress.
import_index_row = { $at }: { $problem }
import_index_repeat = { $name } is listed twice, so it would be its own hint. Remove one.
import_index_too_many_readings = the tests so far hold over { NUMBER($maximum, grouping: "yes") } readings. Split the index.
import_index_extra_cells = more cells than headings. Put a name with a comma in quotes.
import_index_too_long = { $file }: more than the limit of { NUMBER($maximum, grouping: "yes") } tests. Split the index.
import_index_empty = { $file }: lists no tests. Add a row for each curve file.
import_not_an_index = { $file }: not an index of tests. It needs the columns { $columns }, and a row for each curve file.
import_index_no_name = the file's name is missing or unreadable. Give its path from the index's folder.
import_index_bad_stress = normal_stress_kpa is { QUOTE($cell) }. Give kPa, above 0 and up to { $maximum }.
import_index_bad_box = box_mm is { QUOTE($cell) }. Give the length of the box in mm, from { $minimum } to { $maximum }.
import_index_bad_behaviour = behaviour is { QUOTE($cell) }. Write ordinary or brittle, or leave it empty.
import_index_not_one_test = { $name } is not one test sheared to failure. Give each such test a file of its own.
import_prior_unusable = { $problem }
import_prior_empty = { $file }: holds no values.
    .terminal = Save it again with `shearpilot evaluate --save-prior`.
import_prior_unwritable = { $file }: cannot be written ({ $reason }). Choose another path.
import_width_without_size = { $audience ->
        [page] The box's width needs its length along the shear
       *[other] box_width needs box_size, the length along the shear
    }. Give both.
import_bad_separator = separator should be one character, such as ";".
import_options_not_found = There are no import options { QUOTE($name) } in { $folder }. { COUNT($known) ->
        [0] None has been saved there
       *[other] Choose from: { $known }
    }.
import_options_too_many = { $maximum } sets of import options are saved, which is the limit. Delete one.
import_options_empty = There are no options to save. Give a box, a column or a unit first.
import_options_undeletable = { $file }: cannot be deleted ({ $reason }). Check the folder.
import_use_open_run = { $path }: is a run, and not a file of curves. Open it with open_run.
