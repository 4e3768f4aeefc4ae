"""What every layer shares: errors, signals, clocks and the reading of settings files."""
