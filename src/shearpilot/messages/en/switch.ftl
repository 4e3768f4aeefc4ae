### The limit switches and the emergency stop.

switch_unreadable = { $switch } cannot be read ({ $problem })
switch_pressed = { $switch } is pressed
switch_name = { $switch ->
        [emergency_stop] the emergency stop
        [forward_limit] the forward limit switch
       *[backward_limit] the backward limit switch
    }
