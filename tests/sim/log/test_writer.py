import io
from types import SimpleNamespace

import numpy as np
import pytest
import structlog

from sim.log.writer import event_log


def test_a_line_has_the_time_the_event_what_is_bound_and_its_own_fields_in_that_order():
    file, clock = io.BytesIO(), SimpleNamespace(now=1.5)
    log = event_log(file, clock, [])
    log.bind(vehicle=3).record("depart", request="a", due=np.float64(4))
    clock.now = 2.0
    log.record("release", request="b")
    log.record("end", complete=True, t=0)
    assert file.getvalue() == (
        b'{"t":1.5,"event":"depart","vehicle":3,"request":"a","due":4.0}\n'
        b'{"t":2.0,"event":"release","request":"b"}\n'
        b'{"t":0,"event":"end","complete":true}\n'
    )


@pytest.mark.parametrize("has_file", [True, False])
def test_listeners_see_each_stamped_event_but_not_the_header(has_file):
    file, seen = io.BytesIO(), []
    log = event_log(file if has_file else None, SimpleNamespace(now=1.0), [seen.append])
    log.begin({"t": 0.0, "event": "header", "version": "1"})
    log.record("epoch")
    log.flush()
    assert seen == [{"t": 1.0, "event": "epoch"}]
    lines = b'{"t":0.0,"event":"header","version":"1"}\n{"t":1.0,"event":"epoch"}\n'
    assert file.getvalue() == lines * has_file


def test_an_event_that_a_listener_refuses_is_not_written():
    def refuse(event):
        raise ValueError(event["event"])

    file = io.BytesIO()
    with pytest.raises(ValueError, match="arrive"):
        event_log(file, SimpleNamespace(now=1.0), [refuse]).record("arrive")
    assert file.getvalue() == b""


def test_the_log_neither_sets_nor_heeds_the_global_configuration():
    file = io.BytesIO()
    event_log(file, SimpleNamespace(now=1.0), []).record("epoch")
    assert not structlog.is_configured()
    structlog.configure(processors=[structlog.processors.KeyValueRenderer()])
    try:
        event_log(file, SimpleNamespace(now=1.0), []).record("epoch")
    finally:
        structlog.reset_defaults()
    assert file.getvalue() == b'{"t":1.0,"event":"epoch"}\n' * 2
