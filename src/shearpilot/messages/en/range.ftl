### What a sensor can measure, and whether a plan stays within that.

range_reversed = write the lower value first.
range_capacity_of_a_gauge = only a load cell has one. For a gauge, give the raw values at the ends of its stroke.
range_beyond_instrument = the instrument gives no value in this range. Give it in { $raw_unit }, as the raw value is shown.
