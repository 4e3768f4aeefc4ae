"""What a run or a set of curves comes to: peaks and envelopes."""
