"""A request as JSON, for a worker on another host. It carries its data, so the worker needs no file.

Unlike a pickle, it can make nothing but these few kinds of record, whoever has written to the broker.
"""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...data.dataset import Dataset
from ...data.macrohistory import Panel
from ...data.series import Series
from ..tasks import Part
from .request import Request

_RECORDS = {kind.__name__: kind for kind in (Request, Part, Dataset, Panel, Series)}


def encode(request: Request, part: Part | None = None) -> bytes:
    return json.dumps([request.key, _plain(request), _plain(part)]).encode()


def decode(message: bytes) -> tuple[Request, Part | None]:
    key, *plain = json.loads(message)
    request, part = map(_rebuilt, plain)
    if request.key != key:
        raise ValueError(f"The request {key} changed on its way to the worker.")
    return request, part


def _plain(value: Any) -> Any:
    """Anything but a number, a text or None becomes a list of its kind and its parts."""
    if is_dataclass(value):
        return [type(value).__name__, {each.name: _plain(getattr(value, each.name)) for each in fields(value)}]
    if isinstance(value, Mapping):
        return ["dict", {name: _plain(each) for name, each in value.items()}]
    if isinstance(value, tuple | list):
        return ["tuple", [_plain(each) for each in value]]
    if isinstance(value, pd.Series):
        return ["periods", [value.index.freqstr, value.index.asi8.tolist(), value.tolist(), value.name]]
    return value.item() if isinstance(value, np.generic) else value


def _rebuilt(plain: Any) -> Any:
    if not isinstance(plain, list):
        return plain
    kind, parts = plain
    if kind == "tuple":
        return tuple(map(_rebuilt, parts))
    if kind == "periods":
        frequency, ordinals, values, name = parts
        return pd.Series(values, pd.PeriodIndex.from_ordinals(ordinals, freq=frequency), dtype=float, name=name)
    named = {name: _rebuilt(each) for name, each in parts.items()}
    return named if kind == "dict" else _RECORDS[kind](**named)
