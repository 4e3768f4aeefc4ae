### The check of the shear load cell's zero.

zero_corrected = the shear load cell's zero had moved by { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] before shearing, and was corrected
       *[no] when the load came off, and was corrected from then on
    }
zero_drifted = the shear load cell's zero had drifted by { NUMBER($by_n, decimals: 1, sign: "always") } { $is_before ->
        [yes] before shearing
       *[no] when the load came off
    }
    .advice = Let the load cell warm up, and check its cable and its amplifier
zero_not_found = the shear load did not come off where its load cell read zero, nor within { NUMBER($by_n) } of that
    .advice = Check the zero of the shear load cell, and the box
zero_still_drifting = the shear load cell's zero was drifting before shearing, fast enough to move by { NUMBER($by_n, sign: "always") } since, and could not be checked again
    .advice = Let the load cell warm up, and check its cable and its amplifier
