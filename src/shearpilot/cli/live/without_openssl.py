"""Keeps OpenSSL, and its 5 MB, out of a process that only runs a test. Call it before Typer reads a line."""

import sys
from importlib import import_module
from importlib.util import find_spec

_OWN_HASHES = ("_md5", "_sha1", "_sha2" if sys.version_info >= (3, 12) else "_sha256", "_sha3", "_blake2")


def import_without_openssl() -> None:
    """These three load it if they can, and do without. No link to an instrument uses TLS."""
    unwanted = ["ssl", "_hashlib"] if all(map(find_spec, _OWN_HASHES)) else ["ssl"]
    hidden = [name for name in unwanted if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None makes an import fail
    try:
        for name in ("asyncio", "hashlib", "hmac"):
            import_module(name)
    finally:
        for name in hidden:
            del sys.modules[name]
