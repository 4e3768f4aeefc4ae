"""Whether the readings can be accepted. `monitor` is the way in; docs/safety.md has what it covers."""
