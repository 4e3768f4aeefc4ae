### The names of what a rig measures, and why a value is missing.

sensor_channel = { $channel ->
        [shear_force_n] shear force
        [normal_force_n] normal force
        [horizontal_mm] horizontal gauge
        [vertical_mm] vertical gauge
       *[drive_position_mm] drive position
    }
# A table of the rig's file. The page shows no file, and so uses ordinary words.
sensor_role = { $audience ->
        [terminal] { $role }
       *[other] { $role ->
                [shear_drive] the drive
                [shear_force] the shear load cell
                [normal_force] the normal load cell
                [normal_load] the normal load
                [horizontal_gauge] the horizontal gauge
                [vertical_gauge] the vertical gauge
               *[other] { $role }
            }
    }
sensor_problem = { $instrument }: { $problem }
sensor_implausible = { $sensor }: { $value } is implausible
sensor_tilt_unknown = a vertical gauge gives no value
sensor_out_of_range = { $raw } is outside its range
