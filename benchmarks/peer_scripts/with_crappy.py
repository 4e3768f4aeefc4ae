"""Crappy's blocks: one reads at 20 Hz, one records, one decides, and one drives.

The last two loop at Crappy's default 200 Hz, which sets both its time to a stop and most of its CPU time.
"""

import logging

import crappy
from frame import COLUMNS, OUTPUT, THRESHOLDS_MM, Frame


class ShearFrame(crappy.inout.InOut):
    def open(self):
        self._frame = Frame()
        self._frame.load()

    def get_data(self):
        reading = self._frame.read()
        return [reading[0], *reading]

    def set_cmd(self, is_moving):
        self._frame.move() if is_moving else self._frame.stop()


if __name__ == "__main__":
    path = []
    for threshold_mm in THRESHOLDS_MM:
        path.append({"type": "Constant", "value": 1, "condition": f"horizontal_mm>{threshold_mm}"})
        path.append({"type": "Constant", "value": 0, "condition": "delay=0.1"})
    reader = crappy.blocks.IOBlock("ShearFrame", labels=["t(s)", *COLUMNS], freq=20)
    decider = crappy.blocks.Generator(path)
    recorder = crappy.blocks.Recorder(OUTPUT, delay=0.45, freq=20)
    driver = crappy.blocks.IOBlock("ShearFrame", cmd_labels="cmd")
    crappy.link(reader, recorder)
    crappy.link(reader, decider)
    crappy.link(decider, driver)
    crappy.start(log_level=logging.WARNING)
