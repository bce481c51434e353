"""A day with each pair as two orders, which is how a matrix is matched to its stops."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from sim.model.instance import Instance
from sim.model.request import Request

# A study asks for all the days of a long log again with each of them.
_LOGS_KEPT = 8


def pickup_name(request: str) -> str:
    """Return what a pair's pickup goes by. Its delivery keeps the id."""
    return f"the pickup of {request}"


@lru_cache(maxsize=_LOGS_KEPT)
def split(day: Instance) -> Instance:
    def halves(request: Request) -> Iterator[Request]:
        if request.is_pair:
            yield request.at(request.stops[:1], pickup_name(request.id))
        yield request.at(request.stops[-1:])

    return replace(day, requests=tuple([half for r in day.requests for half in halves(r)]))


@lru_cache(maxsize=_LOGS_KEPT)
def joined(halves: Instance, whole: Instance) -> Instance:
    """Undo the split of `whole`. A request that has lost a stop meanwhile is left out."""
    stops, requests = {half.id: half.stops[0] for half in halves.requests}, []
    for request in whole.requests:
        names = (pickup_name(request.id), request.id)[-len(request.stops) :]
        if all(name in stops for name in names):
            requests.append(request.at(tuple([stops[name] for name in names])))
    return replace(halves, requests=tuple(requests))
