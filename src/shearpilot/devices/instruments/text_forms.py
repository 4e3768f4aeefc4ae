"""The replies that a text profile allows, as patterns. None backtracks, so no reply takes long to refuse."""

import re

from shearpilot.devices.schema.ascii import TextNumber, on_the_wire

VALUE, ANY = b"{value}", b"{any}"
_FIELD = re.compile(rb"(\{value\}|\{any\}|\{[^{}|]*(?:\|[^{}|]*)+\})")
_IN_A_NUMBER = b"0123456789.+-"


def pieces_of(reply: str, address: int) -> list[bytes]:
    """Its fields, and the text between them."""
    return [piece for piece in _FIELD.split(on_the_wire(reply, address)) if piece]


def choices_of(piece: bytes) -> list[bytes]:
    return piece[1:-1].split(b"|") if b"|" in piece and _FIELD.fullmatch(piece) else [piece]


def reply_pattern(reply: str, address: int) -> re.Pattern[bytes]:
    return re.compile(_pattern(pieces_of(reply, address), b"") + b" *")


def number_pattern(source: TextNumber, address: int, point: bytes) -> re.Pattern[bytes]:
    """Its first group is the whole number, and its second the decimals."""
    sign = rb"[-+ ]" if source.signed else rb"[-+]?"
    # 0123 is no way to write a number, but is what 0.123 looks like once it has lost its point.
    lost_point = rb"(?!0\d++(?!%s))" % re.escape(point) if source.decimals else b""
    digits = rb"%s(?=%s?\d)\d{0,20}(?:%s(\d{0,20}))?" % (lost_point, re.escape(point), re.escape(point))
    number = rb"((?> {0,20}%s {0,20}%s(?:[eE][-+]?\d{1,3})?))" % (sign, digits)
    suffix = b"|".join(re.escape(suffix.encode()) for suffix in source.suffixes)
    return re.compile(rb"%s(?:%s)? *" % (_pattern(pieces_of(source.reply, address), number), suffix))


def _pattern(pieces: list[bytes], number: bytes) -> bytes:
    parts = []
    for before, piece, after in zip([b"", *pieces], pieces, [*pieces[1:], b""], strict=False):
        if piece == VALUE:
            parts.append(number)
        elif piece == ANY:
            # It ends where the next piece starts, and can take no digit from a number beside it.
            ends = b"".join(choice[:1] for choice in choices_of(after)) if after not in (VALUE, ANY) else b""
            ends += _IN_A_NUMBER if VALUE in (before, after) else b""
            parts.append(rb" *+[^%s\r\n]*+" % re.escape(ends))
        else:
            choices = sorted(choices_of(piece), key=len, reverse=True)
            parts.append(rb"(?>%s)" % b"|".join(_literal(choice, after == VALUE) for choice in choices))
    return b"".join(parts)


def _literal(text: bytes, is_before_the_number: bool) -> bytes:
    """Any run of spaces fits one, but for the last before a number, which may be its sign."""
    body = text.rstrip(b" ") if is_before_the_number else text
    return b" +".join(map(re.escape, re.split(b" +", body))) + text[len(body) :]
