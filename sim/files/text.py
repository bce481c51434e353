"""The one place where a user's file is opened, unpacked and decoded."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase, BufferedReader
from pathlib import Path

from sim import limits
from sim.errors import InputError
from sim.file_names import escaped

GZIP_MAGIC = b"\x1f\x8b"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LEGACY = ["cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1254"]
_ODD_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f]")


def open_binary(path: Path) -> BufferedReader:
    """Open a file as it is stored, gzipped or not."""
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)})") from None


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """Return a file's content, unpacked if it is gzipped. `limit` is for what is returned."""
    with _unpacked(path) as file:
        if not isinstance(file, gzip.GzipFile):
            limits.at_most(path.stat().st_size, limit, "bytes", path)
        data = file.read(limit + 1)  # a pipe, a device or gzip data has no size to go by
    if len(data) > limit:
        raise InputError(f"{path}: its content is above the limit of {limit:,} bytes")
    return data


def head(path: Path, count: int) -> bytes:
    """Return the first bytes of a file's content; fewer if it is shorter, or is cut off."""
    data = b""
    with _unpacked(path) as file, suppress(EOFError):
        while len(data) < count and (more := file.read1(count - len(data))):
            data += more
    return data


def is_gzipped(path: Path) -> bool:
    with _unpacked(path) as file:
        return isinstance(file, gzip.GzipFile)


def stem(path: Path) -> str:
    """Return a file's name without .gz and its suffix, as valid UTF-8."""
    return escaped(Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem)


@contextmanager
def _unpacked(path: Path) -> Iterator[BufferedIOBase]:
    cure = "Copy or pack it again."
    with open_binary(path) as file:
        try:
            yield gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP_MAGIC) else file
        except EOFError:
            raise InputError(f"{path}: the gzip data is cut off. {cure}") from None
        except (gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{path}: the gzip data is damaged ({error}). {cure}") from None
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def read_text(path: Path, encoding: str | None = None, limit: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), path, encoding)[0]


def decode(data: bytes, path: Path, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text with plain spaces and line ends, and its code page if that was a guess."""
    if data.startswith(GZIP_MAGIC) or (
        data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:100]
    ):
        raise InputError(f"{path}: is an archive. Unpack it, and name the file inside.")
    guess = None
    known = _marked_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"read.encoding: '{encoding}' is not an encoding; try cp1252") from None
    except UnicodeError as error:
        if known is not None:
            raise InputError(f"{path}: is cut off, or is not {known} text ({error})") from None
        text = data.decode(errors="replace")
        stray = text.count("\ufffd")
        # A code page almost never forms UTF-8 letters by chance, let alone mostly.
        is_mostly_utf8 = len(text) - len(text.encode("ascii", "ignore")) - stray > 2 * stray
        guess = "UTF-8 with stray bytes" if is_mostly_utf8 else _code_page(data)
        text = text if is_mostly_utf8 else data.decode(guess, errors="replace")
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file")
    if not text.isascii():
        text = plain_spaces(text)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return re.sub("\r+\n?", "\n", text), guess


def plain_spaces(text: str) -> str:
    return _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows by the zero byte in each ASCII character.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > 4 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 4 * odd.count(0):
        return "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:500])
    matches = list(from_bytes(sample, cp_isolation=_LEGACY))
    # A few accented letters fit many code pages equally, and the commonest is the best bet.
    tidiest = min((match.chaos for match in matches), default=0.0)
    fitting = [match for match in matches if match.chaos <= tidiest]
    if not fitting or any("cp1252" in match.could_be_from_charset for match in fitting):
        return "cp1252"
    return fitting[0].encoding
