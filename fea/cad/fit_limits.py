"""A case whose press fits are stated as ISO fits, at either limit of their tolerances."""

from fea.cad.geometry import PartGeometry
from fea.cad.selection import select
from fea.case.model import Contact, FitLimit
from fea.case.schema import Case
from fea.errors import InputError

_NOMINAL = 1e-4  # of the diameter: how nearly both sides must be drawn at one size


def at_limit(case: Case, geometry: PartGeometry, limit: FitLimit) -> Case:
    """The case with the interference that each ISO fit has at that limit."""
    contacts = list(case.contacts)
    for number, contact in enumerate(case.contacts):
        try:
            contacts[number] = (
                contact.at_limit(_diameter(contact, geometry), limit) if contact.fit else contact
            )
        except InputError as error:
            raise InputError(f"contact.{number + 1}.fit: {error}") from None
    return case.model_copy(update={"contacts": tuple(contacts)}) if any(c.fit for c in contacts) else case


def _diameter(contact: Contact, geometry: PartGeometry) -> float:
    """That of the largest bore on one side which the other side has a seat for."""
    sides = [
        [geometry.faces[n] for n in geometry.faces_of(select(geometry.regions, [name]))]
        for name in contact.between
    ]
    rounds = [
        [(face, face.revolution.radii[0]) for face in side if face.kind == "Cylinder" and face.revolution]
        for side in sides
    ]
    mates = [
        (min(one.measure, other.measure), round(2 * radius, 3))
        for one, radius in rounds[0]
        for other, theirs in rounds[1]
        if one.is_concave != other.is_concave and abs(radius - theirs) < _NOMINAL * radius
    ]
    if not mates:
        raise InputError(
            "needs a bore and a seat of one diameter. Draw both at the nominal size, and name them."
        )
    return max(mates)[1]
