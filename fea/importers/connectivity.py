"""Connectivity of an assembly: which bodies are in contact, and which nothing joins or holds."""

from collections.abc import Iterable
from contextlib import suppress

from fea.cad.geometry import PartGeometry
from fea.cad.selection import select
from fea.case.schema import Case, Contact
from fea.errors import InputError, listed
from fea.importers.proximity import Pair


def contact_pairs(case: Case, geometry: PartGeometry) -> dict[Pair, Contact]:
    """The pairs of bodies that a [[contact]] is between, each with one that slides if any does."""
    pairs: dict[Pair, Contact] = {}
    for number, contact in enumerate(case.contacts, 1):
        key = f"contact.{number}.between"
        try:
            first, second = (_bodies_of(case, geometry, name) for name in contact.between)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        if shared := first & second:
            raise InputError(
                f"{key}: both regions have faces of '{geometry.bodies[min(shared)]}'. Name two bodies, or "
                "pick each side with `faces`. In a mesh file, the two sides must not share nodes."
            )
        own = {(min(a, b), max(a, b)): contact for a in first for b in second}
        pairs = own | pairs if contact.type == "bonded" else pairs | own
    return pairs


def _bodies_of(case: Case, geometry: PartGeometry, name: str) -> frozenset[int]:
    """Those that a region lies on. A patch or an edge may not be picked yet, so its own regions count."""
    later = {
        key: each.patch.on if each.patch else each.between or ()
        for key, each in case.regions.items()
        if not each.is_whole_faces
    }
    names = {name}
    for _ in later:
        names = {carrier for each in names for carrier in later.get(each, [each])}
    region = select(geometry.regions, names)
    return region.bodies.union(*(geometry.faces[face].bodies for face in region.faces))


def connected_groups(count: int, pairs: Iterable[Pair]) -> list[tuple[int, ...]]:
    """The connected components of `count` bodies, in the graph whose edges are `pairs`."""
    group = list(range(count))
    for first, second in pairs:
        group = [group[first] if found == group[second] else found for found in group]
    return sorted(tuple(n for n in range(count) if group[n] == found) for found in set(group))


def loose_warnings(case: Case, geometry: PartGeometry, joined: Iterable[Pair]) -> list[str]:
    """A warning if the `joined` pairs leave the bodies in several pieces. It names any that is not held."""
    groups = connected_groups(len(geometry.bodies), joined)
    if len(groups) == 1:
        return []
    held: set[int] = set()
    for name in (name for support in case.supports for name in support.on):
        with suppress(InputError):  # an unknown name is refused later, with its key
            held |= _bodies_of(case, geometry, name)
    pieces = {group: " + ".join(f"'{geometry.bodies[body]}'" for body in group) for group in groups}
    if held and (free := [words for group, words in pieces.items() if held.isdisjoint(group)]):
        return [f"part: nothing holds {listed(free)}. Add a support or a [[contact]], or use `leave_out`."]
    return [
        f"part: it is in {len(pieces)} pieces that nothing joins: {listed(list(pieces.values()))}. Each "
        "needs its own supports, or a [[contact]] with another."
    ]
