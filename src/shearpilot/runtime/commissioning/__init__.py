"""Getting a rig ready: check it, jog it and calibrate it."""
