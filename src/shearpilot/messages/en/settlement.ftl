### Why the readings under a load give no consolidation times.

settlement_too_few_readings = There are too few settlement readings to show primary consolidation.
settlement_no_primary = No primary consolidation shows: it was over within about a minute, as in a sand, or too small to measure, or the readings end before 90 % of it.
settlement_part_too_short = fewer than two readings lie between those times. Give the earlier first, or widen them.
settlement_line_not_crossed = the readings never cross the line that this part gives. Choose an earlier part.
