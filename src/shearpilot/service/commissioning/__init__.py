"""Getting a rig ready: rehearse it, check it, jog it and calibrate it."""
