"""Validation rules that the tables of a case share. Each raises `KeyedError` with the key at fault."""

from fea.case.table import Table
from fea.case.values import KeyedError

FROM_ONE = "is below 1. Steps are counted from 1."


def require(condition: object, key: str, reason: str) -> None:
    """Raise `KeyedError` for `key` unless the condition is true."""
    if not condition:
        raise KeyedError(key, reason)


def positive(table: Table, *names: str) -> None:
    """Require each of these attributes to be above zero, or unset."""
    for name in names:
        value = getattr(table, name)
        require(value is None or value > 0, table._key(name), "must be above zero. Check its sign and size.")


def only_for(table: Table, name: str, what: str, fitting: tuple[str, ...]) -> None:
    """Require the key `name` to be unset, unless the type or field `what` is one of `fitting`."""
    require(
        getattr(table, name) in (None, ()) or what in fitting,
        name,
        f"does not fit '{what}'. Remove it, or use {' or '.join(map(repr, fitting))}.",
    )
