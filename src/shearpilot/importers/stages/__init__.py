"""From columns of numbers to the shear curve of each stage."""
