### Exports: their errors, the remarks of an AGS4 file, and the notes beside a reading.

export_unknown_format = Unknown format { QUOTE($name) }. Give one of { $known }.
export_no_finished_stage = No stage was finished, so AGS4 has nothing to hold. CSV gives the readings.
export_no_readings = CSV holds the readings of a run.
    .terminal = For imported curves, give --format ags4 or json.
export_version_needs_ags4 = An AGS version is only for an AGS4 file.
    .terminal = Give --format ags4, or leave out --ags-version.

## AGS4

export_certificate = Certificate { $number }.
export_tests_not_done = { $count ->
        [one] 1 test of the job has no result yet.
       *[other] { $count } tests of the job have no result yet.
    }
export_transliterated = AGS4 allows only ASCII, so names and text with other letters have been transliterated.
export_key_numbered = { $heading } { $key } is numbered to keep it distinct; its characters are { $name }.
export_sample_corrected = The sample's keys are those of the client's file. The laboratory has it as { $sample }.
export_deviations = Deviations from the method:
export_normal_stress_at_peak = The normal stress at the peak was { NUMBER($normal_kpa, decimals: 1) }.
export_no_envelope = No envelope. { $reason }
export_predicted_envelope = Peak c' and φ' rest on PREDICTED peaks ({ COUNT($stages) ->
        [one] stage
       *[other] stages
    } { LIST($stages, join: "and") }).
export_uncorrected_envelope = Measured stresses alone give c' = { NUMBER($cohesion_kpa) } and φ' = { NUMBER($friction_angle_deg) }.
export_residual = The residual strength is measured{ $steady ->
        [yes] {""}
       *[no] , but was not yet steady
    }.
export_stage_verdict = Verdict: { $verdict ->
        [sound] CHECKS PASSED
        [doubtful] DOUBTFUL
       *[invalid] INVALID
    }{ $left_out ->
        [yes] , and left out of the envelope
       *[no] {""}
    }.
export_simulated = SIMULATED.
export_specimen = Specimen { $name }.
export_predicted_peak = SHBT_PEAK and SHBT_PDIS are PREDICTED{ $low_kpa ->
        [none] {""}
       *[other] ; 90 % interval { NUMBER($low_kpa, unit: "none") } to { NUMBER($high_kpa) }
    }.
export_start_offset = Began { NUMBER($offset_mm) } from zero; displacements count from there.
export_rate_steps = The rate was set in steps: { $rates_mm_per_min }.
export_stopped_early = Stopped at { NUMBER($at_mm) }; largest measured shear stress { NUMBER($largest_kpa) }.
export_flag = Flag: { CLAUSE($flag) }.
export_without_result = The export has only the readings, and not the result. { SENTENCE($problem) }
