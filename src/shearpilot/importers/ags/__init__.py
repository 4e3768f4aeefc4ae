"""AGS files, version 3 or 4: their groups, and the shear box tests in them."""
