"""The states of a run, and every transition between them."""

from enum import StrEnum


class State(StrEnum):
    READY = "ready"
    RUNNING = "running"
    WAITING = "waiting"  # for the operator to confirm a manual step
    PAUSED = "paused"
    SUSPENDED = "suspended"  # the motor is stopped until readings come back
    COMPLETED = "completed"
    ABORTED = "aborted"
    FAULTED = "faulted"
    INTERRUPTED = "interrupted"

    def __init__(self, name: str) -> None:
        self.has_ended = name in ("completed", "aborted", "faulted", "interrupted")

    @property
    def is_resumable(self) -> bool:
        """A record left in a live state is one whose program died."""
        return self not in (State.COMPLETED, State.ABORTED)


class Trigger(StrEnum):
    START = "start"
    ASK = "ask the operator"
    CONFIRM = "confirm"
    PAUSE = "pause"
    CONTINUE = "continue"
    READINGS_LOST = "readings lost"
    READINGS_BACK = "readings back"
    FINISH = "finish"
    ABORT = "abort"
    EMERGENCY_STOP = "emergency stop"
    FAULT = "fault"
    INTERRUPT = "interrupt"


FROM_ANY_LIVE_STATE = {
    Trigger.ABORT: State.ABORTED,
    Trigger.EMERGENCY_STOP: State.FAULTED,
    Trigger.FAULT: State.FAULTED,
    Trigger.INTERRUPT: State.INTERRUPTED,
}

TRANSITIONS: dict[State, dict[Trigger, State]] = {
    state: own | FROM_ANY_LIVE_STATE
    for state, own in {
        State.READY: {Trigger.START: State.RUNNING},
        State.RUNNING: {
            Trigger.ASK: State.WAITING,
            Trigger.PAUSE: State.PAUSED,
            Trigger.READINGS_LOST: State.SUSPENDED,
            Trigger.FINISH: State.COMPLETED,
        },
        State.WAITING: {Trigger.CONFIRM: State.RUNNING},
        State.PAUSED: {Trigger.CONTINUE: State.RUNNING},
        State.SUSPENDED: {Trigger.READINGS_BACK: State.RUNNING, Trigger.PAUSE: State.PAUSED},
    }.items()
}


class Phase(StrEnum):
    """What the procedure is doing. A pause does not change it."""

    PREPARING = "preparing"  # checking the rig, or changing the specimen
    LOADING = "loading"
    CONSOLIDATING = "consolidating"
    FLOODING = "flooding"
    CYCLING = "cycling"
    HISTORY = "history"
    SHEARING = "shearing"
    RETURNING = "returning"
    REVERSING = "reversing"  # a fast forward traverse, which forms the shear plane
    RESIDUAL = "residual"  # a measuring one. The way back from either is RETURNING

    def __init__(self, name: str) -> None:
        self.moves_the_box = name in ("cycling", "history", "shearing", "returning", "reversing", "residual")
