"""Dotted keys, such as `load.1.value` or `quantity.peak.limit`, in the tables of a case."""

from collections.abc import Iterator, Mapping
from typing import Any

from fea.case.values import KeyedError, fold
from fea.errors import nearest

Route = tuple[str | int, ...]
"""Dictionary keys and list indices, from the top down."""


def locate(tables: Mapping[str, Any], key: str) -> Route:
    """Where a key is. It must exist."""
    route, node, rest = _descend(tables, key)
    if rest:
        known = nearest(rest[0], node) if isinstance(node, dict) and node else "Shorten the key."
        raise KeyedError(key, f"the case has no '{rest[0]}' there. {known}")
    return route


def route_towards(tables: Mapping[str, Any], key: str) -> Route:
    """Where a key is, or would be if it were stated. Where it picks no entry, that of its first part."""
    try:
        route, _, rest = _descend(tables, key)
    except KeyedError:
        first = key.partition(".")[0]
        is_single = isinstance(tables.get(first), list) and len(tables[first]) == 1
        return (first, 0, *key.split(".")[1:]) if is_single else (first,)
    return (*route, *rest)


def starts_with(route: Route, start: Route) -> bool:
    """Whether a key lies within another or is that one, however either is spelled."""
    return [*map(fold, route[: len(start)])] == [*map(fold, start)]


def assign(tables: dict[str, Any], key: str, value: Any) -> None:
    """Set a key, adding it and its tables if need be. Whether the schema knows it is seen later."""
    route, node, rest = _descend(tables, key)
    if rest and not isinstance(node, dict):
        raise KeyedError(key, f"there is no '{rest[0]}' inside a single value. Shorten the key.")
    if rest and any(part.isdecimal() for part in rest[:2]):
        raise KeyedError(key, f"the case has no such entry. {nearest(rest[0], node)}")
    way: Route = (*route, *rest)
    holder: Any = tables
    for step in way[:-1]:
        holder = holder[step] if isinstance(step, int) else holder.setdefault(step, {})
    holder[way[-1]] = value


def leaves(
    node: Any, key: str = "", route: Route = (), *, whole_lists: bool = False
) -> Iterator[tuple[str, Route, Any]]:
    """The dotted key, the route and the value of everything that is not a table or a list with tables."""
    if isinstance(node, Mapping):
        for name, item in node.items():
            yield from leaves(
                item, f"{key}.{name}" if key else str(name), (*route, name), whole_lists=whole_lists
            )
    elif not whole_lists and isinstance(node, list) and any(isinstance(item, Mapping) for item in node):
        for index, item in enumerate(node):
            is_named = key == "quantity" and isinstance(item, Mapping)
            label = item.get("name", index + 1) if is_named else index + 1
            alone = key == "material" and len(node) == 1
            yield from leaves(item, key if alone else f"{key}.{label}", (*route, index))
    else:
        yield key, route, node


def _descend(tables: Mapping[str, Any], key: str) -> tuple[Route, Any, list[str]]:
    """Follow a key as far as it exists: the route, what is there, and the parts left over."""
    parts = [part.strip() for part in key.split(".")]
    if not all(parts):
        raise KeyedError(key, "is not a key. Write it like part.diameter or load.1.value.")
    route: list[str | int] = []
    node: Any = tables
    while parts and isinstance(node, dict | list):
        names = _names(node)
        # A name may hold dots itself, as the steel 1.4057 does.
        size = next((n for n in range(len(parts), 0, -1) if fold(".".join(parts[:n])) in names), 0)
        if size:
            # Symbols such as D and d differ by their letter case alone.
            name = ".".join(parts[:size])
            step = name if isinstance(node, dict) and name in node else names[fold(name)]
        elif isinstance(node, dict):
            if parts[0] != "1" and (len(parts) == 1 or fold(parts[0]) not in _names([node])):
                break
            parts = parts[1:]  # one table stands for a list of one
            continue
        elif len(node) == 1 and isinstance(node[0], dict) and len(parts) == 1 and not parts[0].isdecimal():
            step = 0
        else:
            known = f"Choose from: {', '.join(names)}." if names else "Add one to the case file."
            raise KeyedError(key, f"'{parts[0]}' picks none of the {len(node)} entries there. {known}")
        route.append(step)
        node, parts = node[step], parts[size:]
    return tuple(route), node, parts


def _names(node: dict[str, Any] | list[Any]) -> dict[str, str | int]:
    if isinstance(node, dict):
        return {fold(name): name for name in node}
    names: dict[str, str | int] = {str(index + 1): index for index in range(len(node))}
    for index, item in enumerate(node):
        if isinstance(item, dict):
            names |= {fold(value): index for key, value in item.items() if fold(key) == "name" and value}
    return names
