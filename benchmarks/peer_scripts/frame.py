"""What both peers share: the simulated frame's registers, through pymodbus's blocking client."""

import struct
import sys
import time

from pymodbus.client import ModbusTcpClient

COLUMNS = ["utc_s", "shear_n", "normal_n", "horizontal_mm", "vertical_mm", "drive_mm"]
NORMAL_FORCE_N, FAR_MM, COUNTS_PER_MM = 360, 19, 100_000
PORT, OUTPUT, RATE_MM_PER_MIN = int(sys.argv[1]), sys.argv[2], float(sys.argv[3])
THRESHOLDS_MM = [float(word) for word in sys.argv[4:]]


class Frame:
    def __init__(self):
        self._client = ModbusTcpClient("127.0.0.1", port=PORT)
        self._client.connect()

    def read(self):
        utc_s = time.time()
        registers = self._client.read_holding_registers(0, count=12).registers
        _, shear, normal, *lengths = struct.unpack(">6i", struct.pack(">12H", *registers))
        return [utc_s, shear / 1000, normal / 1000, *(counts / COUNTS_PER_MM for counts in lengths)]

    def load(self):
        self._client.write_registers(110, divmod(1000 * NORMAL_FORCE_N, 0x10000))

    def move(self):
        target, speed = FAR_MM * COUNTS_PER_MM, round(RATE_MM_PER_MIN * COUNTS_PER_MM)
        self._client.write_registers(100, [*divmod(target, 0x10000), *divmod(speed, 0x10000), 1])

    def stop(self):
        self._client.write_register(104, 2)
