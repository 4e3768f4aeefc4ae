"""The test plan, the state machine and the interlocks. No I/O and no clock."""
