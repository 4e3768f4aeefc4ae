"""Users' text: decoded from a file's bytes, and made safe to show."""

import codecs

import webencodings  # type: ignore[import-untyped]
from chardetng_py import EncodingDetector  # type: ignore[import-untyped]

DETECTION_BYTES = 100_000


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and Python's name for its encoding. A byte that does not decode becomes U+FFFD."""
    if encoding:
        return content.decode(encoding, errors="replace"), codecs.lookup(encoding).name
    detector = EncodingDetector()
    # The detector is quick over ASCII and slow after it, so it stops at the first part with other letters.
    for start in range(0, len(content), DETECTION_BYTES):
        if detector.feed(content[start : start + DETECTION_BYTES], last=False):
            break
    name = detector.guess(tld=None, allow_utf8=True)
    label = "windows-874" if name == "cp874" else name  # the one name on which the libraries differ
    text, used = webencodings.decode(content, label)
    return text, used.codec_info.name


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
