"""A finished study as a record."""

from collections.abc import Mapping
from importlib.metadata import version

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
from fea.quantities.points import into_model
from fea.results.profiles import profiles
from fea.results.record import Input, MeshSummary, QuantityResult, Reaction, Record, Step
from fea.results.spots import find_spots
from fea.results.verdicts import check, safety

_SMALL_STRAIN = 0.02
_SMALL_MOTION = 0.05  # of the part's size


def record_of(run: AdaptiveStudy, stated: Case, expected: Mapping[str, tuple[Estimate, ...]]) -> Record:
    """`stated` is the case as the user gave it, without the quantities that it was completed with."""
    stresses, outline = run.stresses[None], run.source.outline
    solution, materials = stresses.solution, materials_of(run.case, outline.bodies)
    peaks, singular = find_spots(stresses)
    quantities = {
        history.quantity.name: _quantity(
            run, history, _material_at(solution.mesh, history, materials), expected
        )
        for history in run.histories
    }
    masses = zip(outline.bodies, outline.volumes, materials, strict=True)
    return Record(
        title=stated.title,
        notes=stated.notes,
        quantities=quantities,
        hand=handcalc.calculations(run.case, quantities),
        equilibrium=max(each.solution.equilibrium for each in run.stresses.values()),
        seconds={stage: round(seconds, 3) for stage, seconds in run.clock.seconds.items()},
        reactions=tuple(
            Reaction(
                on=r.support.on,
                force=_point(r.resultant[:3]),
                moment=_point(r.resultant[3:] / 1e3),
                centre=_point(np.round(r.centre, 6)),
            )
            for r in solution.reactions
        ),
        mass={body: 1e3 * volume * material.density for body, volume, material in masses if material.density},
        peaks=peaks,
        singular_spots=singular,
        profiles=(*profiles(run.case, stresses, quantities), *handcalc.diagrams(run.case)),
        mesh=_summary(solution),
        warnings=(*plausibility_warnings(stated, outline.extent), *run.source.warnings, *_past_linear(run)),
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


def _quantity(
    run: AdaptiveStudy,
    history: ConvergenceHistory,
    material: Material | None,
    expected: Mapping[str, tuple[Estimate, ...]],
) -> QuantityResult:
    quantity, reading, limit, test = history.quantity, history.reading, history.limit, history.singular
    unit, factor = RESULT_UNITS[FIELDS[quantity.field]]
    sizes = run.case.study.sizes
    single = run.source.is_fixed or len(sizes) == 1
    value, error = (None, None) if test else (limit.value, None if single else limit.error)
    margin = safety(quantity, material, value, error)
    notes = [reading.note]
    if test:
        notes.append(
            f"The stress grows without bound at a {test.cause.words}, so it has no peak value. "
            + test.cause.fix
        )
    elif history.open_tests:
        cause = history.open_tests[0].cause
        notes.append(f"The region has a {cause.words}, where the stress may grow without bound. {cause.fix}")
    if margin and margin.against == "yield" and margin.exceeded:
        notes.append(
            "This elastic value is above yield: the real part yields there, and its stress stays lower."
        )
    location = test.place if test else reading.location
    return QuantityResult(
        value=None if value is None else value * factor,
        error=None if error is None else error * factor,
        unit=unit,
        location=None if location is None else _point(np.round(location, 6)),
        status="single_mesh" if single else history.status,
        history=tuple(
            Step(
                dofs=entry.dofs,
                size=sizes[n] if sizes else entry.reading.size or _overall(run, history, n),
                value=entry.reading.value * factor,
            )
            for n, entry in enumerate(history.entries)
        ),
        checks=tuple(
            check(quantity, estimate, value, error, reading.scale) for estimate in expected[quantity.name]
        ),
        field=quantity.field,
        on=quantity.on,
        group=quantity.group,
        order=test.exponent if test else limit.order,
        safety=margin,
        published=tuple(
            Figure(value=figure.value * factor, source=figure.source) for figure in quantity.published
        ),
        note=" ".join(filter(None, notes)),
    )


def _overall(run: AdaptiveStudy, history: ConvergenceHistory, entry: int) -> float:
    """The element size of a value that rests on the whole part."""
    return run.source.first_sizing(run.case.study.model).largest * history.entries[entry].size


def _material_at(mesh: Mesh, history: ConvergenceHistory, materials: list[Material]) -> Material | None:
    if len({material.yield_strength for material in materials}) == 1:
        return materials[0]
    if history.reading.location is None:
        return None
    facets = mesh.facets_of(mesh.select(history.quantity.on))
    facets = facets if len(facets) else np.arange(len(mesh.facets))
    nearest = nearest_on_facets(mesh, facets, into_model(mesh, _point(history.reading.location))[0])[0][0]
    return materials[int(mesh.facet_body[nearest])]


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
    )


def _past_linear(run: AdaptiveStudy) -> list[str]:
    stresses = run.stresses[None]
    solution, mesh = stresses.solution, stresses.mesh
    nodes, cells, stress = stresses.nodal
    clear = stresses.singular_edges.distance(mesh.points[nodes], mesh.extent / 100) > mesh.extent / 100
    strain = float(
        (
            (np.abs(stress).max(axis=1) * clear)[cells].max(axis=1)
            / solution.elasticity.young[mesh.cell_body]
        ).max()
    )
    motion = float(np.linalg.norm(solution.displacement, axis=1).max())
    found = []
    if strain > _SMALL_STRAIN:
        found.append(
            f"Strains reach {strain:.1%}, far past small. Check the units of the loads and of the modulus."
        )
    if motion > _SMALL_MOTION * mesh.extent:
        found.append(
            f"The part moves {motion:.3g} mm, too far for a linear analysis. Check the loads' units."
        )
    found += [
        f"'{t.contact.between[0]}' and '{t.contact.between[1]}' do not touch."
        for t in solution.contacts
        if not t.normal_force
    ]
    if solution.equilibrium > 1e-3:
        found.append(
            f"Loads and reactions differ by {solution.equilibrium:.1%}. Look for a body that is barely held."
        )
    return found
