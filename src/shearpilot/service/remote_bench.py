"""A rig with no test, as the web side knows it."""

import logging
import pickle
from typing import Any

from shearpilot.devices.setup import RigSetup
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.boundary import UseBench
from shearpilot.service.control_link import ControlLink

log = logging.getLogger(__name__)


class RemoteBench:
    def __init__(self, name: str, link: ControlLink) -> None:
        self.report = BenchReport(name)
        self._link = link
        self._pickled: tuple[RigSetup | None, bytes | None] = (None, None)

    def take(self, report: BenchReport) -> None:
        if report.outcome and report.outcome != self.report.outcome:
            log.log(
                logging.WARNING if report.has_failed else logging.INFO, "%s: %s", report.rig, report.outcome
            )
        self.report = report

    def lose_control(self) -> None:
        outcome = "The control process stopped. Check the rig." if self.report.doing else None
        self.report = BenchReport(self.report.rig, outcome=outcome, has_failed=bool(outcome))

    async def ask(
        self,
        command: BenchCommand,
        setup: RigSetup | None,
        source: str,
        normal_force_n: float | None = None,
        is_unattended: bool = False,
    ) -> Any:
        """With no `setup`, a command that connects gets the built-in simulator."""
        if setup and setup is not self._pickled[0]:
            self._pickled = (setup, pickle.dumps(setup))
        if not command.is_repeated:
            log.info("%s: %s, from %s", self.report.rig, command.model_dump(exclude_none=True), source)
        pickled = self._pickled[1] if setup else None
        needs_company = command.is_a_move and not is_unattended
        return await self._link.ask(
            UseBench(self.report.rig, command, pickled, normal_force_n, needs_company)
        )
