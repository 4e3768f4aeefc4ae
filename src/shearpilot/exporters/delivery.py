"""What a file of several tests says of each one."""

from collections.abc import Sequence
from typing import NamedTuple

from shearpilot.messages import Message
from shearpilot.plan.details import SoilSample
from shearpilot.results.report_data import ReportData


class DeliveredTest(NamedTuple):
    data: ReportData
    number: int = 1  # the lab's, with which the number of its certificate ends
    status: str | None = None  # by default how the test ended
    certificate: str = ""
    sample_type_meaning: str = ""
    client_key: SoilSample | None = None  # the sample as the client's file named it
    place_in_sample: int = 1  # among all the tests of its sample, even cancelled ones
    remarks: Sequence[Message] = ()


class AbsentTest(NamedTuple):
    """One that gives no result."""

    number: int
    sample: SoilSample
    status: str
    reason: Message | None  # None while it is simply not done
    is_owed: bool = True  # so the job is not final
