"""The shear drive, in each form that a frame may have it."""
