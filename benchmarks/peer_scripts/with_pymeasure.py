"""A bare PyMeasure procedure: it reads at 20 Hz, stops at each threshold, and emits to a CSV file."""

import time

from frame import COLUMNS, OUTPUT, THRESHOLDS_MM, Frame
from pymeasure.experiment import Procedure, Results, Worker

PERIOD_S = 0.05


class Shear(Procedure):
    DATA_COLUMNS = COLUMNS

    def execute(self):
        frame, due_s = Frame(), time.monotonic()
        frame.load()
        for threshold_mm in THRESHOLDS_MM:
            frame.move()
            is_there = False
            while not is_there:
                reading = dict(zip(COLUMNS, frame.read(), strict=True))
                if is_there := reading["horizontal_mm"] >= threshold_mm:
                    frame.stop()
                self.emit("results", reading)
                due_s += PERIOD_S
                time.sleep(max(0.0, due_s - time.monotonic()))


if __name__ == "__main__":
    worker = Worker(Results(Shear(), OUTPUT))
    worker.start()
    worker.join(timeout=3600)
