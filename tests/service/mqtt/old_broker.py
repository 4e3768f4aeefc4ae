"""A proxy that makes Mosquitto behave as other brokers do."""

import asyncio
from contextlib import asynccontextmanager, suppress
from types import SimpleNamespace

CONNECT, PUBLISH, SUBSCRIBE = 1, 3, 8
# What is sent in answer to a CONNECT of MQTT 5, before hanging up. None is to keep silent.
WAYS_TO_REFUSE_5 = {
    "as 3.1.1 asks": bytes.fromhex("20 02 00 01"),
    "as 5 asks": bytes.fromhex("20 03 00 84 00"),
    "by misreading the identifier": bytes.fromhex("20 02 00 02"),
    "by misreading the account": bytes.fromhex("20 02 00 05"),
    "by hanging up": b"",
    "by silence": None,
}


async def read_packet(reader):
    """Its type, its content, and all its bytes."""
    head = await reader.readexactly(2)
    while head[-1] & 0x80:
        head += await reader.readexactly(1)
    content = await reader.readexactly(sum((byte & 0x7F) << 7 * i for i, byte in enumerate(head[1:])))
    return head[0] >> 4, content, head + content


@asynccontextmanager
async def proxied(port, answer=WAYS_TO_REFUSE_5["as 3.1.1 asks"]):
    """It refuses MQTT 5 `rejections_left` times, and hangs up on each (packet type, topic) in `forbidden`."""

    async def pass_back(reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                writer.write(data)
        writer.close()

    async def attend(reader, writer):
        writers.append(writer)
        broker_says, to_broker = await asyncio.open_connection("127.0.0.1", port)
        back = asyncio.create_task(pass_back(broker_says, writer))
        with suppress(OSError, asyncio.IncompleteReadError):
            while True:
                kind, content, packet = await read_packet(reader)
                if kind == CONNECT and content[6] == 5 and proxy.rejections_left:
                    proxy.rejections_left -= 1
                    if answer is None:
                        await reader.read()
                    writer.write(answer or b"")
                    break
                if any(kind == each and topic.encode() in content[:80] for each, topic in proxy.forbidden):
                    break
                to_broker.write(packet)
        to_broker.close()
        await back

    def hang_up():
        for writer in writers:
            writer.close()

    writers = []
    server = await asyncio.start_server(attend, "127.0.0.1", 0)
    url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    proxy = SimpleNamespace(url=url, rejections_left=float("inf"), forbidden=set(), hang_up=hang_up)
    try:
        yield proxy
    finally:
        server.close()
        hang_up()
