"""What a test found: the peak of each stage, and the envelopes through them."""
