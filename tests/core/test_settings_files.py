import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.core.tomlfile import MAX_BYTES, parse_toml, read_toml
from shearpilot.importers.plans import load_plan

TEXT = '# Prüfung\nname = "Böschung"\n[box]\nsize_mm = 60\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_notepad_saved_it(tmp_path, encoding, newline):
    path = tmp_path / "plan.toml"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_toml(path) == {"name": "Böschung", "box": {"size_mm": 60}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a = 1\nrate = 0,5\n", "line 2.*a point in decimals"),
        (b"a = " + b"[" * 100_000, "nested too deeply"),
        (b"b = 1\n" + b"a." * 30_000 + b"a = 1", "line 2 is nested too deeply"),
        (b"[" + b'"a" . ' * 30_000 + b"a]", "line 1 is nested too deeply"),
        (b'b = """\n#""""\nc = {' + b"'a'." * 30_000 + b"a = 1}", "line 3 is nested too deeply"),
        (b"[" + b"a." * 1000 + b"a]\n" + b"".join(b"k%d = 1\n" % n for n in range(6000)), "line 1 is nested"),
        (b"a." * 1500 + b"a = 1", "nested too deeply"),
        (b"a = 0x" + b"f" * 100_000, "not valid TOML"),
        (b"#" * (MAX_BYTES + 1), "250 kB"),
        ('\ufeffa = "ö"\nb = "'.encode() + b'\xf6"', "line 2 is not readable"),
        (TEXT.encode("utf-16-le"), "Save the file as UTF-8"),
        (TEXT.encode("utf-32"), "Save the file as UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_name(tmp_path, content, message):
    path = tmp_path / "plan.toml"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"plan.toml: .*{message}"):
        read_toml(path)


@given(st.lists(st.text("a.[{\"'#\\\n=", max_size=200).map(lambda text: text + "a.[" * 20), max_size=4))
def test_what_is_in_a_text_or_a_comment_is_not_nesting(texts):
    keys = {"texts": texts, "points": [[0.5, 1.5]] * 40}
    assert parse_toml(f"# {'a.[' * 40}\n{tomlkit.dumps(keys)}", "plan") == keys


@given(st.binary(max_size=200))
def test_arbitrary_bytes_are_refused_as_a_plan(tmp_path, content):
    path = tmp_path / "plan.toml"
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"plan\.toml"):
        load_plan(path)
