import asyncio

from shearpilot.core.tasks import start_task


async def test_a_task_that_fails_is_logged_and_one_that_is_cancelled_is_not(caplog):
    async def divide():
        return 1 / 0

    failing, waiting = start_task("divide", divide()), start_task("wait", asyncio.Event().wait())
    await asyncio.wait([failing])
    waiting.cancel()
    await asyncio.wait([waiting])
    (logged,) = caplog.records
    assert "(divide)" in logged.message and logged.exc_info[0] is ZeroDivisionError
