"""The commented rig file that `init` writes."""

BUILT_IN_PROFILE = "simulated-frame"


def rig_template(port: int, speed: float) -> str:
    return f"""\
# A rig: its limits, how the PC reaches its instruments, and which instrument does which job.
# As written, this is the simulator. Start it with `shearpilot simulate --rig rig.toml`.
# For your own frame, follow steps 1 to 5 below, then run `shearpilot check --rig rig.toml`.

name = "simulator"     # letters, digits, - and _
poll_period_s = 1.0    # time between readings; 0.1 to 0.5 suits a real rig

# 1. Delete this table for a real rig. While it is here, only ports on this PC are accepted.
[simulator]
speed = {float(speed)!r}    # test seconds for each real second
# scenario = "dense-sand"    # a shipped specimen, or the path of a scenario file

# 2. Give what the weakest part can bear. These do not replace wired limit switches.
[limits]
max_shear_force_n = 10000
max_normal_force_n = 10000
min_travel_mm = -1     # positions as the drive counts them
max_travel_mm = 20
max_rate_mm_per_min = 60

# 3. One link for each port or network address, under a name of your choice.
[links.network]
kind = "modbus_tcp"
host = "127.0.0.1"
port = {port}

# [links.bus]
# kind = "modbus_rtu"    # or "ascii" for a gauge that sends text
# port = "COM3"          # or "/dev/serial/by-id/...", or usb_serial_number = "A10K5XYZ"
# baud = 38400

# 4. One entry for each instrument. `shearpilot check --profiles` lists the shipped profiles.
[instruments.frame]
profile = "{BUILT_IN_PROFILE}"    # or the path of your own, such as "our-plc.toml"
link = "network"
address = 1

# [instruments.motor]
# profile = "leadshine-icl-rs"
# link = "bus"
# address = 1

# 5. Say which instrument does each job. Forward shear and compression must read positive:
#    add reversed = true where they do not. A sensor that reads volts or counts needs
#    `shearpilot calibrate`, or calibration = {{ coefficients = [0, 500], date = 2026-03-01 }}.
[shear_drive]
instrument = "frame"
# mm_per_revolution = 0.02    # for a bare motor: the screw's lead divided by the gear ratio

[shear_force]
instrument = "frame"
input = "shear_force"
capacity_n = 10000    # give the one on your load cell's label: a test stops there, before the cell clips

[normal_load]
instrument = "frame"

# With dead weights, use this in place of [normal_load]:
# [dead_weights]
# lever_ratio = 10
# hanger_load_kg = 4.5    # what the empty hanger, lever and cap put on the specimen

# Leave out any of these three that the rig does not have.
[normal_force]
instrument = "frame"
input = "normal_force"

[horizontal_gauge]
instrument = "frame"
input = "horizontal_gauge"

[vertical_gauge]
instrument = "frame"
input = "vertical_gauge"
"""
