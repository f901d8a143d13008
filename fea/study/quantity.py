"""A quantity's convergence histories, one for each load case, as its entry in the record."""

from collections.abc import Mapping, Sequence

import numpy as np

from fea.assessment.checks import check
from fea.assessment.entries import Spot
from fea.assessment.remarks import Remark, remarks_on
from fea.assessment.safety import safety
from fea.assessment.yielding import yielding_at, yielding_note
from fea.case.fields import FIELDS
from fea.case.formatting import Units
from fea.case.limits import datum
from fea.case.schema import Material
from fea.convergence.envelope import worst
from fea.convergence.history import ConvergenceHistory
from fea.convergence.loop import AdaptiveStudy
from fea.fem.materials import materials_of
from fea.handbook.estimate import Estimate
from fea.meshing.locate import nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.quantities.points import onto_mesh, placed
from fea.results.record import QuantityResult, Step
from fea.runtime.entries import Figure


def quantity_result(
    run: AdaptiveStudy,
    histories: Sequence[ConvergenceHistory],
    expected: Mapping[str | None, Sequence[Estimate]],
    spots: Sequence[Spot],
) -> tuple[QuantityResult, list[Remark]]:
    """The result in the worst load case, with its checks and remarks. `expected` is by load case."""
    history, units = worst(run.case, histories), Units(run.case.study.units)
    quantity, stresses = history.quantity, run.stresses[history.state]
    each = {one.quantity.load_case: _in_one_state(run, one) for one in histories}
    (found, material), factor = each[quantity.load_case], FIELDS[quantity.field].factor
    remarks = list(remarks_on(history, stresses, spots, run.source.faceted_faces, units))
    notes, place, yielding = [remark.text for remark in remarks], history.reading.location, None
    if (
        material
        and found.value is not None
        and place is not None
        and quantity.load_case not in run.case.cycle
    ):
        yielding = yielding_at(stresses, FIELDS[quantity.field], found.value, place, material)
    if yielding:
        notes.append(yielding_note(yielding, units))
    elif found.safety and found.safety.against == "yield" and found.safety.exceeded:
        notes.append(
            "This elastic value is above yield: the real part yields there, and its stress stays lower."
        )
    if quantity.expect and not expected[quantity.load_case]:
        notes.append("No formula in `expect` fits this load case, so it is not checked.")
    value, error = (None if number is None else number / factor for number in (found.value, found.error))
    # Until every load case has converged, another may yet be the worst.
    is_open = found.status == "converged" and any(one.status == "unconverged" for one, _ in each.values())
    changes = {
        "status": "unconverged" if is_open else found.status,
        "checks": tuple(
            check(quantity, estimate, value, error, history.scale, datum(run.case, quantity))
            for estimate in expected[quantity.load_case]
        ),
        "published": tuple(Figure(value=one.value * factor, source=one.source) for one in quantity.published),
        "note": " ".join(filter(None, notes)),
        "cautions": tuple(remark.caution.text for remark in remarks if remark.caution),
        "caution_codes": tuple(remark.caution.code for remark in remarks if remark.caution),
        "load_cases": {name: one for name, (one, _) in each.items()} if len(each) > 1 else {},
        "yielding": yielding,
    }
    return found.model_copy(update=changes), remarks


def safety_factor(run: AdaptiveStudy, history: ConvergenceHistory) -> float | None:
    """The safety factor of one quantity in one load state, against its limit or else yield."""
    margin = _in_one_state(run, history)[0].safety
    return margin.factor if margin else None


def _in_one_state(run: AdaptiveStudy, history: ConvergenceHistory) -> tuple[QuantityResult, Material | None]:
    """With the material that it is read in, if that is known."""
    quantity, limit, test, offset = (
        history.quantity,
        history.limit,
        history.singular,
        datum(run.case, history.quantity),
    )
    field = FIELDS[quantity.field]
    factor, sizes = field.factor, run.case.study.sizes
    single = run.source.is_fixed or len(sizes) == 1
    value, error = (None, None) if test else (limit.value + offset, None if single else limit.error)
    mesh = run.stresses[history.state].mesh
    materials, body = materials_of(run.case, mesh.bodies), _body_at(mesh, history)
    alike = len({material.yield_strength for material in materials}) == 1
    material = materials[body or 0] if alike or body is not None else None
    sizes = sizes[run.meshes - len(history.entries) :]  # a history may have started again on a later mesh
    location = test.place if test else history.reading.location
    result = QuantityResult(
        value=None if value is None else value * factor,
        error=None if error is None else error * factor,
        error_terms={} if error is None else {t: size * factor for t, size in limit.terms.items() if size},
        unit=field.unit,
        location=None if location is None else placed(mesh, location),
        status="single_mesh" if single else history.status,
        history=tuple(
            Step(
                dofs=entry.dofs,
                size=sizes[n] if sizes else entry.reading.size or _overall(run, history, n),
                value=(entry.reading.value + offset) * factor,
            )
            for n, entry in enumerate(history.entries)
        ),
        field=quantity.field,
        on=quantity.on,
        group=quantity.group,
        spot=quantity.spot,
        step=history.state.step,
        load_case=quantity.load_case,
        order=test.exponent if test else limit.order,
        safety=safety(quantity, material, value, error, offset),
        path=None if (path := history.reading.path) is None else tuple(placed(mesh, point) for point in path),
        body=None if body is None or location is None else mesh.bodies[body],
    )
    return result, material


def _overall(run: AdaptiveStudy, history: ConvergenceHistory, entry: int) -> float:
    """The element size of a value that rests on the whole part."""
    return run.source.first_sizing(run.case.study.model).largest * history.entries[entry].size


def _body_at(mesh: Mesh, history: ConvergenceHistory) -> int | None:
    reading = history.reading
    if len(mesh.bodies) == 1 or reading.body is not None:
        return reading.body or 0
    if reading.location is None:
        return None
    facets = mesh.facets_of(mesh.select(history.quantity.on))
    facets = facets if len(facets) else np.arange(len(mesh.facets))
    return int(mesh.facet_body[nearest_on_facets(mesh, facets, onto_mesh(mesh, reading.location)[0])[0][0]])
