"""File names that are not UTF-8, as old archives and shared drives have them.

Python holds each stray byte as a lone surrogate, which JSON, YAML and HTML cannot. So such a byte
is spelt `\\xe9` wherever a name is shown or stored, and that spelling finds the file again.
"""

import re
from typing import Any

_SURROGATE = re.compile("[\ud800-\udfff]")
_SPELT_BYTE = re.compile(r"\\x([89a-f][0-9a-f])")
_BYTES_FROM = 0xDC00


def escaped(value: Any) -> Any:
    """Return text as valid UTF-8, also inside plain lists and mappings. Leave all else alone."""
    if isinstance(value, str):
        return value if value.isascii() else _SURROGATE.sub(_spelt, value)
    if type(value) in (list, tuple):
        return type(value)(map(escaped, value))
    if type(value) is dict:
        return {escaped(key): escaped(item) for key, item in value.items()}
    return value


def unescaped(name: str) -> str:
    return _SPELT_BYTE.sub(lambda match: chr(_BYTES_FROM + int(match[1], 16)), name)


def _spelt(match: re.Match[str]) -> str:
    byte = ord(match[0]) - _BYTES_FROM
    return f"\\x{byte:02x}" if 0x80 <= byte <= 0xFF else ascii(match[0])[1:-1]
