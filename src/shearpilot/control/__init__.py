"""The state machine, its steps and the interlocks. No I/O and no clock."""
