"""A sample is taken, received and tested in that order, and none of that lies ahead."""

import datetime
from collections.abc import Mapping

from shearpilot.core.errors import InputError
from shearpilot.lab.details import SampleDetails
from shearpilot.messages import Message

EARLIEST = datetime.date(1900, 1, 1)  # A year that was typed with two digits lies before it.


def is_possible(day: datetime.date) -> bool:
    return EARLIEST <= day <= datetime.date.today()


def local_day(moment: str) -> datetime.date:
    return datetime.datetime.fromisoformat(moment).astimezone().date()


def require_possible(days: Mapping[str, datetime.date | None]) -> None:
    """Each by its key, in the order in which they must have come."""
    given = [(key, day) for key, day in days.items() if day]
    for index, (key, day) in enumerate(given):
        if not is_possible(day):
            raise InputError(
                Message("job_date_impossible", key, event=key, day=str(day), is_ahead=day > EARLIEST)
            )
        for earlier, earlier_day in given[:index]:
            if day < earlier_day:
                raise InputError(
                    Message(
                        "job_dates_out_of_order",
                        key,
                        event=key,
                        day=str(day),
                        earlier=earlier,
                        earlier_day=str(earlier_day),
                    )
                )


def days_of(sample: SampleDetails) -> dict[str, datetime.date | None]:
    return {"sampled_on": sample.sampled_on, "received_on": sample.received_on}
