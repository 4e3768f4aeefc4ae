"""The HTTP API, who may use it, and the server of the page."""
