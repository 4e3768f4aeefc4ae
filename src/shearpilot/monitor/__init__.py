"""Whether the readings can be believed. `monitor` is the way in; docs/safety.md has what it covers."""
