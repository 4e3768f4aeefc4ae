"""The one runner, for live rigs and simulated ones alike."""
