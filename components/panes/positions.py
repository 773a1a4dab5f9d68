"""Solves a slider's positions before anyone asks for them, so that the charts can follow its thumb."""

import json
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ..._home import configured
from ..._text import plain
from ...analysis.catalogue import all_settings
from ...analysis.service.background import Service
from ...analysis.service.request import Request
from ...analysis.simulation.key_moments import HEADLINE
from ...data.sources.paths import Paths
from ...models.spec.settings import Number
from .address import Address, follows_hand, view_follows_sliders
from .answers import Answer

TRACK_POINTS = 9  # where each needs a simulation of its own
FRAMES_AT_ONCE = 8  # so that the first are on their way while the others are drawn


class Position(NamedTuple):
    setting: str
    value: str
    request: Request
    baseline: Request | None = None


class Solved(NamedTuple):
    frames: dict[str, Answer]  # by the value of the slider in hand
    failed: list[str]  # its values at which there is no solution
    tracks: dict[str, dict[str, float]]  # each main slider's values, with the crisis rate at each
    finished: bool


def solves_ahead() -> bool:
    return bool(configured("RUNRISK_PREFETCH", 1, least=0))


def coarse_to_fine(values: Sequence[float]) -> list[float]:
    """The ends, and then the middle of every gap in turn."""
    order, gaps = [0, len(values) - 1], [(0, len(values) - 1)]
    for low, high in gaps:  # which grows as it is read
        if high - low > 1:
            order.append(middle := (low + high) // 2)
            gaps += (low, middle), (middle, high)
    return [values[index] for index in dict.fromkeys(order)]


def _along(address: Address, setting: Number, paths: Paths, view: str) -> Iterator[Position]:
    for value in map(plain, coarse_to_fine(setting.positions)):
        request = address.moved(setting.name, value).request(paths, view)
        yield Position(setting.name, value, request, None if view == HEADLINE.name else request.baseline())


def plan(address: Address, name: str, paths: Paths) -> tuple[list[Position], list[Position]]:
    """The positions of the slider `name` in the open view, and those of the main sliders for their tracks."""
    settings = all_settings(address.model)
    slider = settings.get(name)
    if not (view_follows_sliders(address.model, address.view) and isinstance(slider, Number)):
        return [], []
    if not follows_hand(address.model, slider):
        return [], []
    frames, tracks = list(_along(address, slider, paths, address.view)), []
    for each in address.model.settings:
        if each.main and isinstance(each, Number):
            # The simulation behind `events` yields the crisis rate too.
            free = each is slider and address.view == "events"
            tracks += frames if free else list(islice(_along(address, each, paths, HEADLINE.name), TRACK_POINTS))
    return frames, tracks


def solve_ahead(service: Service, address: Address, name: str, have: Collection[str], waiter: str) -> Solved:
    """What is ready of the positions that the browser lacks. The rest are solved while it keeps asking.

    It says that it has a frame by its value, and a point of a track by "setting=value".
    """
    frames, tracks = plan(address, name, service.data)
    tracks = [each for each in tracks if f"{each.setting}={each.value}" not in have]
    lacking = [each for each in frames if each.value not in have]
    wanted = {
        request.key: request for each in (*lacking, *tracks) for request in (each.baseline, each.request) if request
    }
    statuses = dict(zip(wanted, service.anticipate(list(wanted.values()), waiter), strict=True))

    ready: dict[str, Answer] = {}
    failed = []
    for each in lacking:
        own, baseline = statuses[each.request.key], statuses[each.baseline.key] if each.baseline else None
        if own.error is not None:
            failed.append(each.value)
        elif own.value and (baseline is None or baseline.finished) and len(ready) < FRAMES_AT_ONCE:
            ready[each.value] = Answer.to(each.request, own.value, baseline)
    rates: dict[str, dict[str, float]] = {each.setting: {} for each in tracks}
    for each in tracks:
        if result := statuses[each.request.key].value:
            rates[each.setting][each.value] = json.loads(result)["summary"]["crisis_rate"]
    waiting = solves_ahead() and not all(status.finished for status in statuses.values())
    return Solved(ready, failed, rates, not waiting and len(ready) < FRAMES_AT_ONCE)
