"""The rigs of this PC: the control process that runs their tests, and jogging and calibrating them."""
