"""Peak estimators, the rolling buffer and the stop advice."""
