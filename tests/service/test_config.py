import pytest

from shearpilot.core.errors import InputError
from shearpilot.service.config import load_config
from tests.service.served import served, write_rig

SECRET = "271828182845904523"


def loaded(tmp_path, text, **overrides):
    path = tmp_path / "service.toml"
    path.write_text(text, encoding="utf-16")
    return load_config(path, {"http": {"host": None}, "mqtt": {"url": None}} | overrides)


def test_options_override_the_file_and_secrets_come_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("SHEARPILOT_OPERATE_TOKEN", SECRET)
    config = loaded(tmp_path, '[http]\nhost = "0.0.0.0"\nport = 1', http={"host": None, "port": 2})
    assert (config.http.host, config.http.port, config.mqtt) == ("0.0.0.0", 2, None)
    assert loaded(tmp_path, "").http.operate_token.get_secret_value() == SECRET
    assert SECRET not in repr(config)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('http.host = "0.0.0.0"', "needs a token"),
        (f"http.operate_token = {SECRET}", "16 or more"),
        ('http.view_token = "short"', "16 or more"),
        (f'http = {{ view_token = "{SECRET}", operate_token = "{SECRET}" }}', "is the same"),
        (f'http.token = "{SECRET}"', "unknown key"),
        (f'mqtt.url = "http://lab:{SECRET}@broker"', "mqtt://HOST:PORT"),
        (f'mqtt = "mqtt://lab:{SECRET}@broker"', "should be a table"),
        (f'mqtt = {{ url = "mqtt://broker", password = {SECRET} }}', "quotes"),
        ('mqtt = { url = "mqtt://broker", ca_file = "ca.pem" }', "mqtts://"),
        ('rig = ["a.toml"]', "Did you mean rigs?"),
        ('rigs = "a.toml"', "in brackets"),
    ],
)
def test_a_mistake_is_named_without_quoting_a_secret(tmp_path, text, message):
    with pytest.raises(InputError, match=r"service\.toml") as caught:
        loaded(tmp_path, text)
    assert message in str(caught.value)
    assert SECRET not in str(caught.value)


@pytest.mark.parametrize(
    ("rigs", "settings", "message"),
    [
        (["box", "box"], {}, "Two rigs are called box"),
        (["box"], {"runs": "box.toml"}, "cannot be made"),
        (["box"], {"http": {"cert_file": "missing.pem"}}, "certificate cannot be read"),
        (
            ["box"],
            {"mqtt": {"url": "mqtts://127.0.0.1", "ca_file": "box.toml"}},
            "certificate cannot be read",
        ),
    ],
)
async def test_settings_that_cannot_work_are_refused_at_the_start(tmp_path, rigs, settings, message):
    write_rig(tmp_path, "box")
    with pytest.raises(InputError, match=message):
        async with served(tmp_path, *rigs, **settings):
            pass
