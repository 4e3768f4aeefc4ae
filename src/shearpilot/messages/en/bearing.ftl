### The bearing capacity of a footing.

bearing_length_and_shape = A rectangular footing needs a length, and no other shape takes one.
bearing_length_below_width = The footing's length is less than its width. The width is the shorter side.
bearing_soil_too_light = Under water the soil would weigh nothing. Give its full unit weight, in kN/m³.
