"""Keeps looking at the log, and tells the terminal, the broker and the alarm addresses."""

import asyncio
import time
from contextlib import AsyncExitStack
from dataclasses import dataclass
from typing import Protocol

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.predict.estimate import Estimate
from shearpilot.runtime.watch.stage import WatchedStage
from shearpilot.runtime.watch.watcher import Watcher, WatchNotice
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.encoding import estimate_document
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.mqtt.channel import RigChannel

LOOK_EVERY_S = 0.25
_ALARMS = ("stop", "idle", "fault")


class Screen(Protocol):
    def tell(self, notice: WatchNotice) -> None: ...

    def show(self, stage: WatchedStage) -> None: ...


@dataclass(frozen=True)
class Patience:
    until_stop: bool = False
    until_idle_s: float | None = None
    alarm_after_idle_s: float = 900.0


class Following:
    def __init__(
        self, watcher: Watcher, name: str, screen: Screen, alarms: Alarms, broker: Broker | None
    ) -> None:
        self._watcher, self._name, self._screen, self._alarms = watcher, name, screen, alarms
        self._channel = RigChannel(broker, name) if broker else None
        self._estimate: Estimate | None = None
        if broker:
            broker.warn = lambda problem: screen.tell(WatchNotice("warning", problem))

    async def run(self, patience: Patience) -> None:
        async with AsyncExitStack() as stack:
            await stack.enter_async_context(self._alarms)
            if self._channel:
                await stack.enter_async_context(self._channel)
            try:
                await self._follow(patience)
            except Exception as error:  # somebody is counting on a stop that will now never be called
                reason = (
                    error.message if isinstance(error, InputError) else Message("service_unexpected_error")
                )
                self._send(WatchNotice("fault", Message("alarm_watch_ended", reason=reason)))
                raise

    async def _follow(self, patience: Patience) -> None:
        watcher, grew_at_s, idle_told = self._watcher, time.monotonic(), False
        self._publish_status(None)
        while True:
            notices = await asyncio.to_thread(watcher.look)  # a fit must not hold up the broker's link
            if watcher.behind:
                continue
            stage = watcher.stages[-1] if watcher.stages else None
            if watcher.grew:
                grew_at_s, idle_told = time.monotonic(), False
            idle_s = time.monotonic() - grew_at_s
            if idle_s > patience.alarm_after_idle_s and not idle_told and not (stage and stage.stop):
                idle_told = True
                notices.append(WatchNotice("idle", Message("alarm_log_idle", for_s=idle_s)))
            for notice in notices:
                self._screen.tell(notice)
                self._send(notice)
            if stage and watcher.grew:
                self._screen.show(stage)
                self._publish_status(stage)
            if patience.until_stop and stage and stage.stop:
                return
            if patience.until_idle_s is not None and not watcher.grew and idle_s >= patience.until_idle_s:
                return
            await asyncio.sleep(LOOK_EVERY_S)

    def _send(self, notice: WatchNotice) -> None:
        if notice.kind in _ALARMS:
            self._alarms.send(
                Message("alarm_watch_title", rig=self._name, kind=notice.kind), [notice.message]
            )
        if self._channel and notice.kind != "note":
            level = {"stage": "info", "fault": "error"}.get(notice.kind, "warning")
            event = {
                "kind": notice.kind,
                "message": notice.message,
                "code": notice.message.code,
                "level": level,
                "utc_s": time.time(),
            }
            self._channel.publish("events", (notice.stage.document() if notice.stage else {}) | event)

    def _publish_status(self, stage: WatchedStage | None) -> None:
        if self._channel is None:
            return
        stamp = {"stage": stage and stage.number, "utc_s": time.time()}
        self._channel.publish("status", {"state": "watching", **(stage.document() if stage else {}), **stamp})
        if stage is None:
            return
        reading = {"displacement_mm": stage.displacement_mm, "shear_stress_kpa": stage.shear_stress_kpa}
        self._channel.publish("readings", reading | stamp)
        if stage.estimate and stage.estimate is not self._estimate:
            self._estimate = stage.estimate
            self._channel.publish("estimate", estimate_document(stage.estimate) | stamp)
