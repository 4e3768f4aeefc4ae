"""Joins the stations to the broker."""

import asyncio
import time
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from itertools import count
from pathlib import Path
from typing import Self

from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.tasks import logging_failure, start_task
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.predict.estimate import Estimate
from shearpilot.runtime.loop import Update
from shearpilot.service.encoding import Document, estimate_document
from shearpilot.service.mqtt.broker import Broker, cancel
from shearpilot.service.mqtt.channel import RigChannel
from shearpilot.service.mqtt.commands import CommandHandler
from shearpilot.service.mqtt.peers import Peers
from shearpilot.service.rigs.station import Station

LEDGERS = "mqtt-command-ids"


class Bridge:
    def __init__(self, broker: Broker, stations: Sequence[Station], runs_folder: Path) -> None:
        self.broker = broker
        self.peers = Peers(broker.pc, [station.name for station in stations])
        self._runs_folder = runs_folder
        self._peer_rejections = broker.new_rejections()
        self._publishers = [self._publisher_of(station) for station in stations]

    async def add(self, station: Station) -> None:
        self.peers.own_rigs.add(station.name)
        self._publishers.append(publisher := self._publisher_of(station))
        await publisher.open()

    async def remove(self, station: Station) -> None:
        publisher = next(each for each in self._publishers if each.station is station)
        self._publishers.remove(publisher)
        self.peers.own_rigs.discard(station.name)
        await publisher.channel.withdraw()

    async def __aenter__(self) -> Self:
        for publisher in self._publishers:
            await publisher.open()
        listening = self.broker.keep_connected(self.peers.listen, rejections=self._peer_rejections)
        self._tasks = [
            start_task("MQTT status", self._publish_in_turn()),
            start_task("MQTT peers", listening),
        ]
        return self

    async def __aexit__(self, *_: object) -> None:
        await asyncio.gather(*map(cancel, self._tasks), *(p.channel.__aexit__() for p in self._publishers))

    @property
    def dropped(self) -> int:
        return sum(publisher.channel.outbox.dropped for publisher in self._publishers)

    @property
    def refused(self) -> int:
        return self._peer_rejections.count + sum(p.channel.rejections.count for p in self._publishers)

    def problems(self, channel: RigChannel | None = None) -> list[Message]:
        """Those that touch one rig's channel, or else all."""
        channels = [channel] if channel else [publisher.channel for publisher in self._publishers]
        rejections = (*(each.rejections for each in channels), self._peer_rejections)
        return [*self.broker.problems(), *(problem for each in rejections for problem in each.problems())]

    async def _publish_in_turn(self) -> None:
        for turn in count():
            await asyncio.sleep(self.broker.settings.period_s / max(1, len(self._publishers)))
            if self._publishers:
                self._publishers[turn % len(self._publishers)].publish_status()

    def _publisher_of(self, station: Station) -> "_Publisher":
        ledger = self._runs_folder / LEDGERS / f"{station.name}.txt"
        handler = CommandHandler(partial(self._submit, station), ledger)
        channel = RigChannel(self.broker, station.name, handler.answer)
        station.broker_problems = partial(self.problems, channel)
        return _Publisher(station, channel)

    async def _submit(self, station: Station, command: OperatorCommand, source: Message) -> None:
        if not self.broker.settings.commands:
            raise CommandRefusedError(Message("mqtt_commands_off"))
        if pc := self.peers.namesake_of(station.name):
            raise CommandRefusedError(Message("mqtt_ambiguous_rig", pc=pc))
        await station.command(command, source)


class _Publisher:
    def __init__(self, station: Station, channel: RigChannel) -> None:
        self.channel = channel
        self.station = station
        self._last_sample: Sample | None = None
        station.latest.listeners.append(self._on_update)
        station.latest.end_listeners.append(self.publish_status)

    async def open(self) -> None:
        self.publish_status()
        await self.channel.__aenter__()

    def publish_status(self) -> None:
        with logging_failure(f"{self.station.name}: MQTT status"):
            self._publish_status()

    def _publish_status(self) -> None:
        self.channel.publish("status", self.station.rig().model_dump() | {"utc_s": time.time()})
        sample = self.station.test and self.station.test.newest_sample
        if sample and sample is not self._last_sample:
            self._last_sample = sample
            self.channel.publish("readings", self._stamped(asdict(sample)))

    def _on_update(self, update: Update) -> None:
        if isinstance(update, Event):
            self.channel.publish("events", self._stamped(asdict(update) | {"code": update.code}))
        elif isinstance(update, Estimate):
            sample = self.station.test and self.station.test.newest_sample
            place = {"time_s": sample.time_s, "stage": sample.stage} if sample else {}
            self.channel.publish("estimate", self._stamped(estimate_document(update) | place))

    def _stamped(self, document: Document) -> Document:
        test = self.station.test
        return document | {"run": test and test.begun.folder.name, "utc_s": time.time()}
