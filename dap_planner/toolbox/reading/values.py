"""Ids from attribute values, however they are stored."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any, Union

from ...errors import InputError
from ...runtime.language import features, some, tr
from ..attributes import as_text, is_blank, undefused
from .records import Records

Id = Union[int, str]


def as_id(value: Any) -> Id | None:
    """Return an attribute's value as an id, or None if it is empty.

    Whole numbers stay numbers, text keeps its leading zeros, and dates become text.
    """
    if type(value) is int:
        return value
    if is_blank(value):
        return None
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return undefused(as_text(value).strip())


def id_key(value: Id) -> str:
    """Return the text that ids are compared by. An accent may come with its letter or after it."""
    return unicodedata.normalize("NFC", str(value))


def unique_without_zeros(keys: Collection[str]) -> dict[str, str]:
    """Return each id by its text without leading zeros, but for those that would then repeat."""
    counts = Counter(key.lstrip("0") for key in keys)
    return {key.lstrip("0"): key for key in keys if counts[key.lstrip("0")] == 1}


def _keys(records: Records) -> list[Id]:
    """Return each row's primary key, or nothing if the table has none.

    Unlike a database's feature ids, they are the same every time.
    """
    parts = [map(as_id, records.column(name)) for name in records.key_fields]
    joined = [None if None in key else _joined(key) for key in zip(*parts)]
    keys = [key for key in _with_unsaved(records, joined) if key is not None]
    return keys if len(set(keys)) == len(records.rows) else []


def _joined(key: tuple[Any, ...]) -> Id:
    return key[0] if len(key) == 1 else "/".join(map(str, key))


def _with_unsaved(records: Records, ids: list[Id | None]) -> list[Id | None]:
    """Return ids in which an unsaved feature that has none has its negative feature id."""
    return [
        fid if name is None and fid < 0 else name for name, fid in zip(ids, records.feature_ids)
    ]


def identified(records: Records, field: str) -> tuple[Records, list[Id]]:
    """Return the records with a note of whether their ids are row numbers, and those ids."""
    ids = read_ids(records, field)
    return replace(records, ids_are_rows=not field and ids == records.feature_ids), ids


def read_ids(records: Records, field: str, cure: str = "") -> list[Id]:
    """Return a distinct id for each row: the field's value, the table's key or the feature id."""
    if not field:
        return _keys(records) or list(records.feature_ids)
    values = _with_unsaved(records, [as_id(value) for value in records.column(field)])
    ids = [name for name in values if name is not None]
    if len(ids) < len(values):
        empty = [fid for fid, name in zip(records.feature_ids, values) if name is None]
        cause = tr("is empty in {features}", features=features(empty, are_rows=True))
    elif len(set(ids)) < len(ids):
        repeated = [f"“{name}”" for name, count in Counter(ids).items() if count > 1]
        cause = tr("repeats {ids}", ids=some(repeated))
    else:
        return ids
    cure = cure or tr("Give every feature its own id, or unset the id field to use row numbers.")
    raise InputError(
        tr(
            "{name}: the id field “{field}” {cause}. {cure}",
            name=records.name,
            field=field,
            cause=cause,
            cure=cure,
        )
    )
