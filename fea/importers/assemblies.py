"""Connectivity of an assembly: which bodies are welded, in contact or unconnected."""

from collections.abc import Iterable, Mapping, Sequence

from fea.cad.geometry import PartGeometry
from fea.cad.selection import select
from fea.case.schema import Case
from fea.errors import InputError, listed
from fea.importers.solids import Interface

Pair = tuple[int, int]


def contact_pairs(case: Case, geometry: PartGeometry) -> set[Pair]:
    """The pairs of bodies that a [[contact]] is between."""
    pairs: set[Pair] = set()
    for number, contact in enumerate(case.contacts, 1):
        key = f"contact.{number}.between"
        try:
            regions = [select(geometry.regions, _carriers(case, name)) for name in contact.between]
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        first, second = (
            region.bodies.union(*(geometry.faces[face].bodies for face in region.faces)) for region in regions
        )
        if shared := first & second:
            raise InputError(
                f"{key}: both regions have faces of '{geometry.bodies[min(shared)]}'. Name two bodies, or "
                "pick each side with `faces`. In a mesh file, the two sides must not share nodes."
            )
        pairs |= {(min(a, b), max(a, b)) for a in first for b in second}
    return pairs


def _carriers(case: Case, name: str) -> set[str]:
    """A region, or for a patch, the regions of whole faces that it lies on."""
    patches = {key: region.patch.on for key, region in case.regions.items() if region.patch}
    names = {name}
    for _ in patches:
        names = {carrier for each in names for carrier in patches.get(each, [each])}
    return names


def connected_groups(count: int, pairs: Iterable[Pair]) -> list[tuple[int, ...]]:
    """The connected components of `count` bodies, in the graph whose edges are `pairs`."""
    group = list(range(count))
    for first, second in pairs:
        group = [group[first] if found == group[second] else found for found in group]
    return sorted(tuple(n for n in range(count) if group[n] == found) for found in set(group))


def plan_welds(
    names: Sequence[str], meetings: Mapping[Pair, Interface], contacts: set[Pair]
) -> tuple[list[tuple[int, ...]], list[str]]:
    """The groups to weld, and warnings. Solids that share an area are welded, unless in contact."""

    def both(pair: Pair) -> str:
        return f"'{names[pair[0]]}' and '{names[pair[1]]}'"

    unstated = {pair: interface for pair, interface in meetings.items() if pair not in contacts}
    welded = [pair for pair, interface in unstated.items() if interface.kind == "face"]
    groups = [group for group in connected_groups(len(names), welded) if len(group) > 1]
    within = {pair for pair in meetings if any(set(pair) <= set(group) for group in groups)}
    for pair in sorted(within & contacts):
        if meetings[pair].kind != "gap":
            links = [both(other) for other in welded if pair[0] in other]
            raise InputError(
                f"contact: {both(pair)} must stay apart, but are welded to each other through other bodies. "
                f'Add a [[contact]] with type = "bonded" between {listed(links)}.'
            )
    warnings = []
    if welded:
        warnings.append(
            f"part: solids that touch are welded: {listed([both(pair) for pair in welded])}. "
            "To let two slide or part, add a [[contact]] between them."
        )
    if gaps := [f"{both(pair)} ({m.amount:.2g} mm)" for pair, m in unstated.items() if m.kind == "gap"]:
        warnings.append(
            f"part: a small gap parts {listed(gaps)}, so no load passes there. "
            "Close it in CAD, or add a [[contact]]."
        )
    if edges := [both(pair) for pair, m in unstated.items() if m.kind == "edge" and pair not in within]:
        warnings.append(
            f"part: {listed(edges)} touch only on a line or at a point, and are not joined. "
            "Add a [[contact]]."
        )
    return groups, warnings + loose_warnings(names, [*welded, *contacts])


def overlap_faults(
    names: Sequence[str], meetings: Mapping[Pair, Interface], contacts: set[Pair]
) -> list[str]:
    """A message for each pair of solids that interfere and have no [[contact]] between them."""
    return [
        f"part: '{names[a]}' and '{names[b]}' overlap by {interface.amount:.3g} mm³. Unite or trim them in "
        "CAD; for a press fit, add a [[contact]] between them."
        for (a, b), interface in meetings.items()
        if interface.kind == "overlap" and (a, b) not in contacts
    ]


def loose_warnings(names: Sequence[str], joined: Iterable[Pair]) -> list[str]:
    """A warning if the `joined` pairs leave the bodies in more than one connected component."""
    pieces = [" + ".join(f"'{names[n]}'" for n in group) for group in connected_groups(len(names), joined)]
    if len(pieces) == 1:
        return []
    return [
        f"part: it is in {len(pieces)} pieces that nothing joins: {listed(pieces)}. Each needs its own "
        "supports, or a [[contact]] with another."
    ]
