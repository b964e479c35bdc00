"""Checks on the values in a record. Each error names the ``path`` to the value at fault."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from sage.rings.integer import Integer

from ...errors import InputError

Record = dict[str, Any]

MAX_ASSUMPTIONS = 1000


def wrong(path: str, expected: str, value: Any) -> InputError:
    shown = repr(value[:40]) if isinstance(value, str) else f"a value of type {type(value).__name__}"
    return InputError(f"{path} must be {expected}, not {shown}")


def fields(record: Any, path: str, *keys: str) -> list[Any]:
    if not isinstance(record, Mapping):
        raise wrong(path, "a dict (use json.loads on JSON text)" if isinstance(record, str) else "a dict", record)
    for key in keys:
        if key not in record:
            raise InputError(f'{path} lacks the key "{key}"')
    return [record[key] for key in keys]


def entries(value: Any, path: str, limit: int) -> Sequence[Any]:
    if not isinstance(value, (list, tuple)):
        raise wrong(path, "a list", value)
    if len(value) > limit:
        raise InputError(f"{path} is past the limit of {limit} entries")
    return value


def integer(value: Any, path: str) -> int:
    if isinstance(value, bool) or not isinstance(value, (int, Integer)):
        raise wrong(path, "an integer", value)
    return int(value)


def bounded(value: Any, path: str, least: int, most: int) -> int:
    if not least <= integer(value, path) <= most:
        raise InputError(f"{path} is outside the limits {least} to {most}")
    return int(value)
