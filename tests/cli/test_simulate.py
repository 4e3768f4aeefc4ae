import signal

import pytest

from tests.cli.commissioning import running, wait_for
from tests.cli.in_process import invoke_json
from tests.devices.rigs import needs_terminals, write_rig


@needs_terminals
def test_a_dead_weight_rig_is_rehearsed_from_the_keyboard(tmp_path):
    weights = {"lever_ratio": 10, "hanger_load_kg": 4}
    rig = write_rig(tmp_path, normal_load=None, dead_weights=weights, simulator__speed=50)

    def normal_force_n():
        values = invoke_json("check", "--rig", rig)["values"]
        return next(row["value"] for row in values if row["role"] == "normal_force")

    with running("simulate", "--rig", rig) as simulator:
        assert "mixed-bus.pty" in wait_for(simulator, "Ready")
        simulator.stdin.write("hang nan\nhang 3.6 kg\n")
        wait_for(simulator, "Not understood")
        wait_for(simulator, "3.6 kg hangs")
        assert normal_force_n() == pytest.approx(40 * 9.80665, abs=1)

        simulator.stdin.write("new\n")
        wait_for(simulator, "Ready")
        simulator.stdin.close()
        assert normal_force_n() == pytest.approx(0, abs=1)

        simulator.send_signal(signal.SIGTERM)
        assert "Traceback" not in simulator.stdout.read()
        assert simulator.wait() == 0
    assert not list(tmp_path.glob("*.pty"))
