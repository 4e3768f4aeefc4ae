"""A real broker on a free port, and a plain client of it."""

import asyncio
import getpass
import json
import socket
import subprocess
import time
from contextlib import asynccontextmanager

import aiomqtt

from tests.support import free_port, system_program

TIMEOUT_S = 120


async def until(condition):
    """Wait for a condition, plain or async, and give its value."""
    async with asyncio.timeout(TIMEOUT_S):
        while True:
            is_a_request = asyncio.iscoroutine(value := condition())
            if value := (await value if is_a_request else value):
                return value
            await asyncio.sleep(0.1 if is_a_request else 0.02)


def wait_for_port(port, process):
    deadline = time.monotonic() + TIMEOUT_S
    while True:
        assert process.poll() is None, f"{process.args} ended with {process.returncode}"
        try:
            return socket.create_connection(("127.0.0.1", port)).close()
        except OSError:
            assert time.monotonic() < deadline
            time.sleep(0.02)


class Mosquitto:
    def __init__(self, folder, settings="allow_anonymous true"):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / "mosquitto.conf"
        self._config.write_text(f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1\n{settings}\n")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        command = [system_program("mosquitto"), "-c", self._config]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        wait_for_port(self.port, self.process)

    def kill(self):
        self.process.kill()
        self.process.wait()


class Subscriber:
    def __init__(self, client):
        self.client = client
        self.messages = []

    def on(self, topic):
        return [json.loads(m.payload) for m in self.messages if m.topic.value == topic]

    async def command(self, rig, action, identifier, retain=False, **more):
        """Send a command, and give its acknowledgement."""
        acks = f"shearpilot/{rig}/ack"
        before = len(self.on(acks))
        command = {"action": action, "id": identifier, "expires_at": time.time() + 300} | more
        await self.client.publish(f"shearpilot/{rig}/command", json.dumps(command), qos=1, retain=retain)
        return (await until(lambda: self.on(acks)[before:]))[0]

    async def collect(self):
        async for message in self.client.messages:
            self.messages.append(message)


@asynccontextmanager
async def subscribed(port, **options):
    async with aiomqtt.Client("127.0.0.1", port, **options) as client:
        await client.subscribe("#", qos=1)
        subscriber = Subscriber(client)
        collecting = asyncio.create_task(subscriber.collect())
        try:
            yield subscriber
        finally:
            collecting.cancel()
            await asyncio.gather(collecting, return_exceptions=True)
