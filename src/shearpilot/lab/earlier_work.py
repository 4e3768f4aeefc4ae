"""What a new test takes from the lab's earlier work, and what the lab has taken back."""

from contextlib import suppress
from pathlib import Path

from shearpilot.core.errors import ShearpilotError
from shearpilot.lab.database import Lab
from shearpilot.lab.validations import for_new_test
from shearpilot.plan.model import Plan
from shearpilot.results.earlier_tests import with_earlier_tests

# A withdrawn certificate stays so until a later revision is issued.
TESTS_TAKEN_BACK = """SELECT id FROM tests WHERE cancelled NOT NULL UNION SELECT test FROM withdrawals
    WHERE revision = (SELECT max(revision) FROM certificates WHERE test = withdrawals.test)"""


def with_earlier_work(plan: Plan, runs: Path, simulated: bool) -> Plan:
    lab = Lab(runs)
    return with_earlier_tests(plan, runs, simulated, for_new_test(lab), _runs_taken_back(lab))


def _runs_taken_back(lab: Lab) -> set[str]:
    """Also those that were taken out of a test, since their plans may name the wrong sample."""
    query = f"SELECT run FROM sources WHERE run NOT NULL AND (is_removed OR test IN ({TESTS_TAKEN_BACK}))"
    with suppress(ShearpilotError), lab.reading() as db:  # Unreadable records delay no test.
        return {run for (run,) in db.execute(query)}
    return set()
