import logging
import socket

import apprise
import pytest

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.service.alarms.sending import Alarms
from tests.service.mosquitto import until
from tests.service.webhook import webhook

FAULT, OVERLOAD = Message("alarm_fault"), [Message("text", text="Overload")]


async def test_an_alarm_sent_just_before_leaving_arrives_with_a_one_line_title():
    with webhook() as hook:
        async with Alarms([hook.url]) as alarms:
            alarms.send(Message("text", text="box-1\r\nBcc: x"), OVERLOAD, "failure")
    assert [(a["title"], a["message"], a["type"]) for a in hook.alarms] == [
        ("box-1 Bcc: x", "Overload", "failure")
    ]


async def test_a_failed_alarm_is_tried_again_and_its_password_stays_out_of_the_log(caplog):
    caplog.set_level(logging.INFO)
    with webhook(failures=2) as hook:
        async with Alarms([hook.url], retry_after_s=(0, 0)) as alarms:
            alarms.send(FAULT, OVERLOAD)
            await until(lambda: hook.alarms)
    assert (alarms.failures, len(hook.alarms)) == (2, 1)
    assert "did not reach alarm address 1" in caplog.text
    assert "hook-secret" not in caplog.text


async def test_a_mail_server_that_hangs_holds_up_no_other_address(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent, webhook() as hook:
        mail = f"mailto://127.0.0.1:{silent.getsockname()[1]}?from=a@example.com&to=b@example.com&cto=600"
        monkeypatch.setenv("SHEARPILOT_ALARM_URLS", hook.url)
        async with Alarms([mail]) as alarms:
            alarms.send(FAULT, OVERLOAD)
            await until(lambda: hook.alarms)
            assert alarms.failures == 0
            silent.close()
    assert alarms.failures >= 1


def test_a_bad_address_is_refused_without_quoting_it():
    with pytest.raises(InputError, match="Alarm address 1 is not an Apprise URL") as caught:
        Alarms(["smoke://lab:secret@hill"])
    assert "secret" not in str(caught.value)


async def test_an_error_in_the_library_does_not_end_an_addresss_alarms(monkeypatch, caplog):
    notify, errors = apprise.Apprise.notify, [RuntimeError("hook-secret")]

    def fail_once(*arguments, **keys):
        if errors:
            raise errors.pop()
        return notify(*arguments, **keys)

    monkeypatch.setattr(apprise.Apprise, "notify", fail_once)
    with webhook() as hook:
        async with Alarms([hook.url], retry_after_s=(0,)) as alarms:
            alarms.send(FAULT, OVERLOAD)
            await until(lambda: hook.alarms)
    assert "RuntimeError" in caplog.text
    assert "hook-secret" not in caplog.text
