"""Which messages can reach a client's certificate or report. A new one does, unless it is ruled out here."""

import ast
from functools import cache

from tests.messages.test_catalogue import codes_in, entries, fitting, sources

# These modules answer a person who is at the PC. No record or result holds what they say.
OPERATORS_MODULES = (
    *("api.py", "cli/", "core/", "exporters/", "lab/", "service/", "simulator/", "messages/"),
    *("control/preview", "devices/lock", "devices/setup", "devices/sharing", "predict/evaluation/"),
    *("importers/ags/", "importers/archive", "importers/peaks", "importers/strengths"),
    *("report/validation", "report/typesetting", "results/validation/"),
    *("runtime/bench", "runtime/commissioning/", "runtime/keeper", "runtime/owner"),
    *(
        "soil/curve",
        "soil/envelope_study",
        "soil/hyperbola",
        "soil/samples",
        "soil/softening",
        "soil/strength",
    ),
)
EXCEPT_THESE = (
    *("core/session_end", "core/shutdown", "core/signals", "core/tasks", "soil/curve_checks"),
    *("lab/validation_notes", "lab/uploads", "results/validation/scope"),
)
# A command's source, and a run's end, can be made anywhere.
ALWAYS = ("label_", "source_", "text", "station_unload", "station_test_interrupted")
NEVER = (
    # Routine events and instructions, which a report leaves out
    *("prompt_", "residual_traverse", "residual_fast", "rate_raised", "stage_ended", "stage_checks_passed"),
    *(
        "test_phase",
        "stage_stop_is_near",
        "run_pc_may_sleep",
        "step_weights_may_come_off",
        "monitor_advice_",
        "record_earlier_advice",
    ),
    *("watch_shear_next", "watch_get_ready", "watch_left_early", "watch_box_assumed", "alarm_log_idle"),
    # Parts of errors that refuse a plan, a file, a command or a start
    *("preflight_", "plan_needs_", "plan_past_", "plan_history_", "plan_limit_too_long", "plan_as_changed"),
    *(
        "plan_no_rate",
        "range_normal_exceeded",
        "range_shear_asked",
        "range_shear_exceeded",
        "range_too_coarse",
    ),
    *(
        "range_travel_exceeded",
        "range_vertical_at_end",
        "result_ask_",
        "prediction_curve_too_short",
        "bench_",
    ),
    *("settlement_line_", "settlement_part_", "heading_same_column", "link_not_a_simulator", "text_problems"),
    *("owner_command_", "owner_service_shutting", "system_too_many", "station_unload_ends", "watch_cannot_"),
    "run_replay_options",
)
ERRORS = ("InputError", "CommandRefusedError", "NotFoundError", "invalid")


@cache
def codes_for_clients():
    found = {code for code in entries() if code.startswith(ALWAYS)}
    for path, tree in sources().items():
        module = path.as_posix().removeprefix("src/shearpilot/")
        if module.startswith(EXCEPT_THESE) or not module.startswith(OPERATORS_MODULES):
            for call in _not_errors(tree):
                found.update(name for code in codes_in(call.args[0]) for name in fitting(code))
    return {code for code in found if not code.startswith(NEVER)}


def _not_errors(node):
    """Each Message(...), but for those of errors that refuse an input."""
    name = getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""
    if name in ERRORS:
        return
    if name == "Message":
        yield node
    for child in ast.iter_child_nodes(node):
        yield from _not_errors(child)
