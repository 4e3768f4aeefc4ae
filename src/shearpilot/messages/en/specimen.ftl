### A specimen's masses and size.

specimen_wet_below_dry = A wet mass is below the dry mass.
    .advice = Check the masses.
specimen_no_voids = The dry density is not below the particle density.
    .advice = Check the dry mass and the size.
specimen_oversaturated = The saturation is { NUMBER($saturation_percent, decimals: 0) }.
    .advice = Check the masses and the particle density.
specimen_counts_differ = { $path }: has { $given } [[specimens]], but the test has { $count }. Give one for each, in the order of testing.
