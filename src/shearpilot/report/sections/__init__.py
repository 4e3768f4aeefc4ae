"""The sections of a report. Each function yields its blocks, and none where it has nothing to say."""
