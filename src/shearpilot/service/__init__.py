"""All that talks to people and other programs: HTTP, the page, MQTT and alarms. It drives no rig itself."""
