### The names of what a rig measures.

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
