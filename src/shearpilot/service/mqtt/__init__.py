"""Publishing to an MQTT broker, and taking commands from it. Nothing here ever makes a rig wait."""
