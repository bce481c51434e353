"""Writing a log. Each run has its own structlog logger, and nothing global is configured."""

from collections.abc import Callable, Sequence
from typing import IO, Any

import orjson
import structlog

from sim.log.events import Event

Listener = Callable[[Event], None]

_RENDER = structlog.processors.JSONRenderer(
    orjson.dumps, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
)


class EventLog(structlog.BoundLoggerBase):
    """Hands each event to its listeners, then writes it as a line of JSON, if there is a file."""

    def __init__(self, file: IO[bytes] | None, listeners: Sequence[Listener]) -> None:
        self._file, self._listeners = file, listeners
        # The file is the logger itself: structlog's own would flush on every line.
        super().__init__(file, [_RENDER], {})

    def record(self, event: str, **fields: object) -> None:
        entry: Any = {"t": None, "event": event, **fields}
        for listener in self._listeners:
            listener(entry)
        if self._file is not None:
            # As `_proxy_to_logger` does, but without its three copies of each event.
            for processor in self._processors:
                entry = processor(self._logger, "write", entry)
            self._logger.write(entry)

    def begin(self, header: Event) -> None:
        """Write the first line, which describes the day and is not one of its events."""
        if self._file is not None:
            line: Any = _RENDER(self._file, "write", header)
            self._file.write(line)

    def flush(self) -> None:
        if self._file is not None:
            self._file.flush()
