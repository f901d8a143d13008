"""Changes to a case file's text that keep its comments and its order.

tomlkit gives a comment above a heading to the table before it, and gathers the tables of one name. So the
text is cut at its headings, and tomlkit changes one table at a time.
"""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from fea.case.keys import Route, starts_with
from fea.case.schema import Case
from fea.case.text import as_toml, parse_toml
from fea.case.values import fold
from fea.errors import InputError

REPEATED = frozenset(Case.file_keys.values()) - {"region"}
"""The tables that are lists, though a file may state one alone."""

_HEADING = re.compile(r"\s*\[\[?[^\[\],]+\]\]?\s*(#.*)?\n?")
_ORDER = ("part", "region", "assembly", "material", "support", "mass", "load", "contact", "bolt", "quantity")


@dataclass(frozen=True)
class _Block:
    """One heading with its keys, and the comment that stands right above it."""

    route: Route
    comment: str
    body: str


def tables_of(text: str) -> dict[str, Any]:
    """A case file's tables, with the keys of each folded, and with those that may repeat as lists."""

    def folded(node: Any) -> Any:
        if isinstance(node, list):
            return [folded(item) for item in node]
        return {fold(key): item for key, item in node.items()} if isinstance(node, dict) else node

    tables = {_singular(key): value for key, value in parse_toml(text).items()}
    for key, value in tables.items():
        if key == "region" and isinstance(value, dict):
            tables[key] = {name: folded(region) for name, region in value.items()}
        else:
            tables[key] = folded([value] if key in REPEATED and isinstance(value, dict) else value)
    return tables


def with_value(text: str, route: Route, value: Any) -> str:
    """The text with a key set, or with None removed. A table or an entry that it lacks is added."""
    try:
        tomllib.loads(changed := _changed(text, route, value))
    except (ValueError, TypeError, LookupError, TOMLKitError):
        raise InputError(
            f"{route[0]}: the file states it in a way that the page cannot change. Give it a [heading]."
        ) from None
    return changed


def _changed(text: str, route: Route, value: Any) -> str:
    blocks = list(_blocks(text))
    if value is None:
        blocks = [block for block in blocks if not starts_with(block.route, route)]
    index = max(
        (index for index, block in enumerate(blocks) if starts_with(route, block.route)),
        key=lambda index: len(blocks[index].route),
    )
    block = blocks[index]
    document = tomlkit.parse(block.body)
    if value is None and not _holds(_table_of(document, block.route), route[len(block.route) :]):
        return _joined(blocks)
    if block.route or _key_in(document, route[0]) in document:
        if not block.route or len(route) > len(block.route):
            _assign(_table_of(document, block.route), route[len(block.route) :], value)
        blocks[index] = replace(block, body=document.as_string())
        return _joined(blocks)
    return _joined(_with_table(blocks, route, value))


def _singular(key: str) -> str:
    return Case.file_keys.get(fold(key), fold(key))


def _joined(blocks: list[_Block]) -> str:
    return "".join(block.comment + block.body for block in blocks).rstrip("\n") + "\n"


def _blocks(text: str) -> Iterator[_Block]:
    """The first holds the keys above any heading."""
    route: Route = ()
    comment, lines, counts = "", list[str](), Counter[Route]()
    for line in re.findall(r".*\n", as_toml(text).rstrip("\n") + "\n"):
        if _HEADING.fullmatch(line) and _is_whole("".join(lines)):
            above = len(lines)
            while above and lines[above - 1].lstrip().startswith("#"):
                above -= 1
            above = above if _is_whole("".join(lines[:above])) else len(lines)
            yield _Block(route, comment, "".join(lines[:above]))
            route, comment, lines = _route_of(line, counts), "".join(lines[above:]), []
        lines.append(line)
    yield _Block(route, comment, "".join(lines))


def _is_whole(text: str) -> bool:
    """False within a string or a list of several lines."""
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text) is not None
    return False


def _route_of(heading: str, counts: Counter[Route]) -> Route:
    """`counts` has the length of each list of tables so far, and is kept up."""
    route: Route = ()
    node: Any = tomllib.loads(heading)
    while node:
        ((key, node),) = node.items()
        route = (*route, key if route else _singular(key))
        if isinstance(node, list) or (not node and route in [(name,) for name in REPEATED]):
            counts[route] += 1
            node = None
        if route in counts:
            route = (*route, counts[route] - 1)
    return route


def _table_of(document: Any, route: Route) -> Any:
    """The table of a block's heading."""
    for _ in (step for step in route if isinstance(step, str)):
        (document,) = document.values()
        document = document[0] if isinstance(document, list) else document
    return document


def _key_in(node: Any, step: str | int) -> str | int:
    """A step of a route, as the file spells it."""
    if isinstance(step, int) or step in node:  # symbols such as D and d differ by their letter case alone
        return step
    return next((key for key in node if _singular(key) == _singular(step)), step)


def _within(node: Any, route: Route) -> tuple[Any, Route]:
    """Follow a route as far as it leads through tables and lists: the last of those, and the rest."""
    while route:
        if isinstance(route[0], int) and isinstance(node, dict):  # one table stands for a list of one
            if route[0] or len(route) == 1:
                break
            route = route[1:]
            continue
        key = _key_in(node, route[0])
        if len(route) == 1 or key not in (range(len(node)) if isinstance(node, list) else node):
            break
        node, route = node[key], route[1:]
    return node, route


def _holds(table: Any, route: Route) -> bool:
    node, rest = _within(table, route)
    return len(rest) == 1 and (isinstance(rest[0], int) or _key_in(node, rest[0]) in node)


def _assign(table: Any, route: Route, value: Any) -> None:
    node, rest = _within(table, route)
    if isinstance(rest[0], int) and isinstance(node, dict):
        holder, (name, *_) = _within(table, route[: len(route) - len(rest)])
        entries = [] if value is None else [node.unwrap(), _nested(rest[1:], value)]  # type: ignore[attr-defined]
        holder[_key_in(holder, name)] = _inline(entries)
    elif value is None:
        del node[_key_in(node, rest[0])]
    elif isinstance(node, list) and rest[0] == len(node):
        node.append(_inline(_nested(rest[1:], value)))
    else:
        node[_key_in(node, rest[0])] = _inline(_nested(rest[1:], value))


def _nested(route: Route, value: Any) -> Any:
    for step in reversed(route):
        value = {step: value}
    return value


def _inline(value: Any) -> Any:
    return tomlkit.value(inline_text(value))


def inline_text(value: Any) -> str:
    """A value as TOML on one line, spaced as the manual writes it."""
    if isinstance(value, Mapping):
        pairs = (f"{tomlkit.key(key).as_string()} = {inline_text(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(inline_text, value))}]"
    return str(tomlkit.item(value).as_string())


def _with_table(blocks: list[_Block], route: Route, value: Any) -> list[_Block]:
    """Add a table after the last of its kind, or else where the manual has it."""
    kind = str(route[0])
    depth = 2 if kind in REPEATED or kind == "region" else 1
    own = [index for index, block in enumerate(blocks) if starts_with(block.route, (kind,))]
    spelled = next(iter(tomllib.loads(blocks[own[0]].body))) if own else kind
    heading = f"[{spelled}.{tomlkit.key(str(route[1])).as_string()}]" if kind == "region" else f"[{spelled}]"
    if kind in REPEATED and (own or kind != "material"):
        heading = f"[{heading}]"
        if own and not (first := blocks[own[0]]).body.lstrip().startswith("[["):
            blocks[own[0]] = replace(first, body=re.sub(r"\[[^\]]+\]", r"[\g<0>]", first.body, count=1))
    earlier = _ORDER[: _ORDER.index(kind)] if kind in _ORDER else None
    before = [
        index
        for index, block in enumerate(blocks)
        if earlier is None or not index or block.route[0] in earlier
    ]
    last = (own or before)[-1]
    keys = (inline_text({key: item})[2:-2] for key, item in _nested(route[depth:], value).items())
    if blocks[last].body.strip():
        blocks[last] = replace(blocks[last], body=blocks[last].body.rstrip("\n") + "\n\n")
    added = _Block(route[:depth], "", "\n".join([heading, *keys]) + "\n\n")
    return [*blocks[: last + 1], added, *blocks[last + 1 :]]
