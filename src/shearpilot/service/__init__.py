"""The runner that joins rig, controller and record, and the headless service around it."""
