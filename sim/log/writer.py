"""Writing a log. Each run has its own structlog logger, and nothing global is configured."""

from collections.abc import Callable, Sequence
from typing import IO, Any, Protocol

import orjson
import structlog
from structlog.typing import Processor

from sim.log.events import Event

Listener = Callable[[Event], None]

_JSON_LINE = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
_VERSION = b'"format_version":'


class HasTime(Protocol):
    @property
    def now(self) -> float: ...


class EventLog(structlog.BoundLoggerBase):
    """A custom wrapper, as structlog calls it, with a method for each kind of line.

    It wraps the file itself, since structlog's `BytesLogger` would flush on every line.
    """

    _version_at: int | None = None  # where in the file the header says version 1

    def record(self, event: str, **fields: object) -> None:
        # `_proxy_to_logger` would do the same, with one more copy of the fields.
        line, _ = self._process_event("record", event, fields)
        self._logger.write(*line)

    def begin(self, header: Event) -> None:
        """Write the first line, which describes the day and is not one of its events."""
        line, _ = self._process_event("begin", None, header)
        if line and header.get("format_version") == 1:  # without a file, no line is made
            self._version_at = self._logger.tell() + line[0].index(_VERSION) + len(_VERSION)
        self._logger.write(*line)

    def require_version_2(self) -> None:
        """Correct the header, for an event that could not be foreseen when that was written."""
        if self._version_at is not None:
            end = self._logger.tell()
            self._logger.seek(self._version_at)
            self._logger.write(b"2")
            self._logger.seek(end)
            self._version_at = None

    def flush(self) -> None:
        self._logger.flush()


def event_log(file: IO[bytes] | None, clock: HasTime, listeners: Sequence[Listener]) -> EventLog:
    """Return a log that stamps each event, shows it to the listeners, and writes it as JSON.

    An event that a listener refuses by raising is not written.
    """
    processors = [_time_stamper(clock), _broadcaster(listeners)]
    if file is not None:
        renderer = structlog.processors.JSONRenderer(orjson.dumps, option=_JSON_LINE)
        processors.append(renderer.__call__)  # a method is quicker to call than its object
    log = structlog.wrap_logger(file or _NoFile(), processors, EventLog, context_class=dict)
    return log.bind(t=None, event=None)  # so that every line starts with these two


def _time_stamper(clock: HasTime) -> Processor:
    def add_time(_logger: object, _method: str, event: Any) -> Event:
        if event["t"] is None:
            event["t"] = clock.now
        return event

    return add_time


def _broadcaster(listeners: Sequence[Listener]) -> Processor:
    def broadcast(_logger: object, method: str, event: Any) -> Event:
        if method == "record":
            for listener in listeners:
                listener(event)
        return event

    return broadcast


class _NoFile:
    def write(self, line: bytes = b"") -> None:
        pass

    def flush(self) -> None:
        pass
