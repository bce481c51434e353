"""Overlooking a good gap now and then, so that the same removal can end in other routes."""

from optim.kernels.jit import inline
from optim.kernels.random_numbers import below
from optim.lns.memory import Search

BLINK_EVERY = 100  # gaps that were the best so far, on average


@inline
def allow_blinks(search: Search, may_blink: bool) -> None:
    if not may_blink:
        search.terms.until_blink = -1  # it counts down, and so never reaches 0
    elif search.terms.until_blink <= 0:
        search.terms.until_blink = 1 + below(search.random, 2 * BLINK_EVERY)


@inline
def blinks(search: Search) -> bool:
    search.terms.until_blink -= 1
    return search.terms.until_blink == 0
