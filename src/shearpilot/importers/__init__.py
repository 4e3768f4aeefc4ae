"""Files in: curves, tables of peaks, plans and priors, as labs really save them."""
