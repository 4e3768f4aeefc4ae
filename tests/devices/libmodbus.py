"""A Modbus server made of libmodbus, which shares no code with the driver, the simulator or pymodbus.

with LibmodbusServer("rtu") as server:
    server.put(">f", 2, 12.5)
    server.discrete_inputs[3] = 1
    setup = make_setup(folder, BUILT_IN, links__network=server.link, ...)
    ...
    assert server.coils[0] == 1 and 5 in server.functions
"""

import ctypes
import functools
import os
import select
import socket
import struct
import sys
import threading
from contextlib import ExitStack
from ctypes import POINTER, c_char, c_char_p, c_int, c_uint8, c_uint16, c_void_p

import pytest

from tests.support import system_library

LONGEST_FRAME = 260


class _Mapping(ctypes.Structure):
    _fields_ = (
        ("counts_and_starts", c_int * 8),
        ("coils", POINTER(c_uint8)),
        ("discrete_inputs", POINTER(c_uint8)),
        ("input", POINTER(c_uint16)),
        ("holding", POINTER(c_uint16)),
    )


@functools.cache
def _library():
    library = ctypes.CDLL(system_library("modbus"))
    for name, (result, *arguments) in {
        "new_tcp": (c_void_p, c_char_p, c_int),
        "new_rtu": (c_void_p, c_char_p, c_int, c_char, c_int, c_int),
        "set_slave": (c_int, c_void_p, c_int),
        "set_socket": (c_int, c_void_p, c_int),
        "get_header_length": (c_int, c_void_p),
        "receive": (c_int, c_void_p, c_char_p),
        "reply": (c_int, c_void_p, c_char_p, c_int, POINTER(_Mapping)),
        "reply_exception": (c_int, c_void_p, c_char_p, c_int),
        "free": (None, c_void_p),
    }.items():
        function = getattr(library, f"modbus_{name}")
        function.restype, function.argtypes = result, arguments
    return library


class LibmodbusServer:
    """One unit, on "tcp" or on "rtu" over a pseudo-terminal. Each table has `size` places, from 0.

    link: the table for a rig file's `links`.
    coils, discrete_inputs, holding, input: the tables, to read and set like lists.
    requests: each request's function code and data, in order.
    refuse: given a request, an exception code to answer with, or None.
    after_request: given each request once it is answered, and before the next. It is the device's program.
    """

    def __init__(self, kind="tcp", unit=1, size=256):
        if sys.platform == "win32":
            pytest.skip("libmodbus is given POSIX descriptors")
        self.coils, self.discrete_inputs = (c_uint8 * size)(), (c_uint8 * size)()
        self.holding, self.input = (c_uint16 * size)(), (c_uint16 * size)()
        self.requests = []
        self.refuse = self.after_request = lambda request: None
        self._kind, self._unit, self._c = kind, unit, _library()
        self._mapping = _Mapping((size, 0) * 4, self.coils, self.discrete_inputs, self.input, self.holding)

    @property
    def functions(self):
        return [request[0] for request in self.requests]

    def put(self, layout, address, *values, table="holding"):
        """Numbers into registers, by a layout of `struct`. ">f" has its high word first."""
        data = struct.pack(layout, *values)
        words = struct.unpack(f">{len(data) // 2}H", data)
        getattr(self, table)[address : address + len(words)] = words

    def get(self, layout, address):
        count = struct.calcsize(layout) // 2
        return struct.unpack(layout, struct.pack(f">{count}H", *self.holding[address : address + count]))

    def __enter__(self):
        stack = self._stack = ExitStack()
        self._ended, ending = map(stack.enter_context, socket.socketpair())
        if self._kind == "tcp":
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            self.link = {"kind": "modbus_tcp", "host": "127.0.0.1", "port": listener.getsockname()[1]}
            self._context = self._c.modbus_new_tcp(b"127.0.0.1", self.link["port"])
            thread = threading.Thread(target=self._serve_connections, args=[listener])
        else:
            import tty

            ours, theirs = os.openpty()
            stack.callback(os.close, ours)
            stack.callback(os.close, theirs)
            tty.setraw(theirs)
            self.link = {"kind": "modbus_rtu", "port": os.ttyname(theirs)}
            self._context = self._c.modbus_new_rtu(b"never opened", 19200, b"N", 8, 1)
            thread = threading.Thread(target=self._serve_line, args=[ours])
        self.link["timeout_s"] = 5
        stack.callback(self._c.modbus_free, self._context)
        assert self._c.modbus_set_slave(self._context, self._unit) == 0
        thread.start()
        stack.callback(thread.join)
        stack.callback(ending.close)
        return self

    def __exit__(self, *_):
        self._stack.close()

    def _serve_connections(self, listener):
        while self._has_more(listener):
            with listener.accept()[0] as connection:
                while self._has_more(connection) and self._answer(connection.fileno()):
                    pass

    def _serve_line(self, descriptor):
        while self._has_more(descriptor):
            self._answer(descriptor)

    def _has_more(self, source):
        return self._ended not in select.select([source, self._ended], [], [])[0]

    def _answer(self, descriptor):
        """False for a closed connection, or a frame that libmodbus finds wrong."""
        c, context, frame = self._c, self._context, ctypes.create_string_buffer(LONGEST_FRAME)
        c.modbus_set_socket(context, descriptor)
        length = c.modbus_receive(context, frame)
        if length > 0:  # 0 is a frame for another unit
            request = frame.raw[c.modbus_get_header_length(context) : length - 2 * (self._kind == "rtu")]
            self.requests.append(request)
            if code := self.refuse(request):
                c.modbus_reply_exception(context, frame, code)
            else:
                c.modbus_reply(context, frame, length, self._mapping)
                self.after_request(request)
        return length >= 0
