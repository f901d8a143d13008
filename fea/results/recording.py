"""A finished study as a record."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

import numpy as np

from fea import handcalc
from fea.analysis.solution import Solution
from fea.arrays import Floats
from fea.case.fields import FIELDS, RESULT_UNITS
from fea.case.plausibility import plausibility_warnings
from fea.case.reading import case_tables, stated_inputs
from fea.case.schema import Case, Material
from fea.convergence.history import ConvergenceHistory
from fea.convergence.loop import AdaptiveStudy
from fea.entries import Figure, Point
from fea.fem.materials import materials_of
from fea.fem.symmetry import sectors_of
from fea.handbook.estimate import Estimate
from fea.meshing.locate import nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.meshing.quality import jacobian_ratios, shape_ratios
from fea.quantities.points import onto_mesh
from fea.results.axis_warnings import axis_warnings
from fea.results.formatting import Units
from fea.results.profiles import profiles
from fea.results.record import AppliedLoad, Input, MeshSummary, QuantityResult, Reaction, Record, Step
from fea.results.remarks import Remark, remarks_on
from fea.results.spots import find_spots
from fea.results.verdicts import check, safety
from fea.results.warnings import solution_warnings


def record_of(run: AdaptiveStudy, stated: Case, expected: Mapping[str, tuple[Estimate, ...]]) -> Record:
    """`stated` is the case as the user gave it, without the quantities that it was completed with."""
    stresses, outline = run.stresses[None], run.source.outline
    solution, materials = stresses.solution, materials_of(run.case, outline.bodies)
    tests = (test for history in run.histories if history.state is None for test in history.tests.items())
    peaks, singular = find_spots(stresses, tests)
    mesh, units, faceted = solution.mesh, Units(stated.study.units), run.source.faceted_faces
    quantities, warnings = {}, [*plausibility_warnings(stated, outline.extent), *run.source.warnings]
    warnings += axis_warnings(run.case, mesh)
    for history in run.histories:
        name = history.quantity.name
        spots = (*peaks, *singular) if history.state is None else singular
        remarks = list(remarks_on(history, run.stresses[history.state], spots, faceted, units))
        quantities[name] = _quantity(run, history, materials, expected[name], remarks)
        warnings += [f"quantity.{name}: {remark.text}" for remark in remarks if remark.caution]
    warnings += solution_warnings(run.case, run.stresses, quantities)
    masses = zip(outline.bodies, outline.volumes, materials, strict=True)
    return Record(
        title=stated.title,
        notes=stated.notes,
        quantities=quantities,
        hand=handcalc.calculations(run.case, quantities),
        equilibrium=max(each.solution.equilibrium for each in run.stresses.values()),
        seconds={stage: round(seconds, 3) for stage, seconds in run.clock.seconds.items()},
        reactions=tuple(
            Reaction(on=each.support.on, **_resultant(mesh, each.resultant, each.centre))
            for each in solution.reactions
        ),
        loads=tuple(
            AppliedLoad(
                type=each.load.type,
                on=each.load.on,
                group=each.load.group,
                step=each.load.step,
                **_resultant(mesh, each.resultant, each.centre),
            )
            for each in solution.loads
        ),
        mass={body: 1e3 * volume * material.density for body, volume, material in masses if material.density},
        peaks=peaks,
        singular_spots=singular,
        profiles=(*profiles(run.case, stresses, quantities), *handcalc.diagrams(run.case)),
        mesh=_summary(solution),
        increments=run.increments if run.case.has_friction else None,
        warnings=tuple(warnings),
        stopped=run.stopped,
        inputs=tuple(
            Input(key=key, value=value, assumed=assumed) for key, value, assumed in stated_inputs(stated)
        ),
        case=case_tables(stated),
        versions={
            name: version(name) for name in ("fea-verify", "gmsh", "scikit-fem", "numpy", "scipy", "numba")
        },
    )


def _point(vector: Floats) -> Point:
    x, y, z = (float(value) + 0.0 for value in vector)
    return x, y, z


def _resultant(mesh: Mesh, resultant: Floats, centre: Floats) -> dict[str, Any]:
    force, moment = resultant.reshape(2, 3) @ mesh.frame.axes
    return {"force": _point(force), "moment": _point(moment / 1e3), "centre": _place(mesh, centre)}


def _place(mesh: Mesh, point: Floats) -> Point:
    return _point(np.round(mesh.frame.to_global(point), 6))


def _quantity(
    run: AdaptiveStudy,
    history: ConvergenceHistory,
    materials: Sequence[Material],
    expected: Sequence[Estimate],
    remarks: Sequence[Remark],
) -> QuantityResult:
    quantity, reading, limit, test = history.quantity, history.reading, history.limit, history.singular
    unit, factor = RESULT_UNITS[FIELDS[quantity.field]]
    sizes = run.case.study.sizes
    single = run.source.is_fixed or len(sizes) == 1
    value, error = (None, None) if test else (limit.value, None if single else limit.error)
    mesh = run.stresses[None].mesh
    body, alike = _body_at(mesh, history), len({material.yield_strength for material in materials}) == 1
    margin = safety(quantity, materials[body or 0] if alike or body is not None else None, value, error)
    notes = [remark.text for remark in remarks]
    if margin and margin.against == "yield" and margin.exceeded:
        notes.append(
            "This elastic value is above yield: the real part yields there, and its stress stays lower."
        )
    location = test.place if test else reading.location
    return QuantityResult(
        value=None if value is None else value * factor,
        error=None if error is None else error * factor,
        unit=unit,
        location=None if location is None else _place(mesh, location),
        status="single_mesh" if single else history.status,
        history=tuple(
            Step(
                dofs=entry.dofs,
                size=sizes[n] if sizes else entry.reading.size or _overall(run, history, n),
                value=entry.reading.value * factor,
            )
            for n, entry in enumerate(history.entries)
        ),
        checks=tuple(check(quantity, estimate, value, error, history.scale) for estimate in expected),
        field=quantity.field,
        on=quantity.on,
        group=quantity.group,
        step=history.state if isinstance(history.state, int) else None,
        order=test.exponent if test else limit.order,
        safety=margin,
        published=tuple(
            Figure(value=figure.value * factor, source=figure.source) for figure in quantity.published
        ),
        note=" ".join(filter(None, notes)),
        body=None if body is None or location is None else mesh.bodies[body],
        cautions=tuple(remark.caution for remark in remarks if remark.caution),
    )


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


def _summary(solution: Solution) -> MeshSummary:
    mesh = solution.mesh
    cells, mirrors = np.arange(sectors_of(mesh)[0].cells), mesh.mirrors
    shapes = shape_ratios(mesh, cells)
    return MeshSummary(
        model=mesh.model,
        nodes=len(mesh.points),
        cells=len(mesh.cells),
        dofs=solution.dofs,
        mirrors=tuple(f"{'xyz'[axis]} = {mirrors.centre[axis]:g}" for axis in mirrors.axes)
        if mirrors
        else (),
        thickness=mesh.thickness if mesh.model.startswith("plane") else None,
        worst_jacobian=float(jacobian_ratios(mesh, cells).min()),
        worst_shape=float(shapes.min()),
        mean_shape=float(shapes.mean()),
        axis=_point(mesh.axis.direction),
        axis_through=_point(mesh.axis.frame.origin),
    )
