"""A followed test with no service around it: its alarms and its MQTT topics, for `watch`."""

import time
from contextlib import AsyncExitStack
from typing import Any

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.predict.estimate import Estimate
from shearpilot.results.stages import live_result
from shearpilot.runtime.loop import Update
from shearpilot.runtime.watch.follower import Follower
from shearpilot.runtime.watch.runner import LogRunner
from shearpilot.runtime.watch.stage import StageMarks
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.encoding import estimate_document
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.mqtt.channel import RigChannel

_ALARMS = ("stop_near", "stop", "idle", "fault")


async def run_with_alarms(runner: LogRunner, alarms: Alarms, broker: Broker | None) -> None:
    name = runner.setup.name

    def raise_alarm(update: Update) -> None:
        if isinstance(update, Event) and update.kind in _ALARMS:
            headline = Message("alarm_log", kind=update.kind)
            alarms.send(Message("text_at", place=name, message=headline), [update.message])

    async with AsyncExitStack() as stack:
        await stack.enter_async_context(alarms)
        runner.listeners.append(raise_alarm)
        if broker:
            channel = await stack.enter_async_context(RigChannel(broker, name))
            channel.publish("status", {"state": "watching", "stage": None, "utc_s": time.time()})
            runner.listeners.append(lambda update: _publish(channel, runner.follower, update))
        await runner.run()


def _publish(channel: RigChannel, follower: Follower, update: Update) -> None:
    marks = follower.marks
    stamp = {"stage": marks and marks.number, "utc_s": time.time()}
    advice = advice_on(marks, follower) if marks else {}
    if isinstance(update, Sample):
        reading = {"displacement_mm": update.displacement_mm, "shear_stress_kpa": update.shear_stress_kpa}
        channel.publish("readings", reading | stamp)
    elif isinstance(update, Estimate):
        channel.publish("estimate", estimate_document(update) | stamp)
    elif isinstance(update, Event) and update.kind not in ("note", "state"):
        channel.publish("events", advice | vars(update) | {"code": update.code} | stamp)
    channel.publish("status", {"state": "watching"} | advice | stamp)


def advice_on(marks: StageMarks, follower: Follower) -> dict[str, Any]:
    """A stage as `watch` has it: its peak is the one known at the call, or else the newest estimate."""
    call, stage = marks.call, follower.stage
    ended = call or follower.outcomes.get(marks.number)
    result = live_result(ended) if ended else None
    estimate = stage.step.advice.estimate if stage and stage.marks is marks else None
    peak = result or estimate
    has_interval = result is not None or (estimate is not None and estimate.has_interval)
    has_peak = peak is not None and peak.peak_shear_stress_kpa is not None
    return {
        "stage": marks.number,
        "normal_stress_kpa": follower.plan.stages[marks.number - 1].normal_stress_kpa,
        "displacement_mm": marks.reach_mm,
        "shear_stress_kpa": round(marks.shear_stress_kpa, 9),
        "stop": call is not None,
        "stop_reason": call and call.stop_reason,
        "stop_displacement_mm": call and call.stop_displacement_mm,
        "peak_shear_stress_kpa": peak and peak.peak_shear_stress_kpa,
        "peak_displacement_mm": peak and peak.peak_displacement_mm,
        "peak_shear_stress_interval_kpa": peak.peak_shear_stress_interval_kpa
        if peak and has_interval
        else None,
        "basis": (result.basis if result else "predicted") if has_peak else None,
    }
