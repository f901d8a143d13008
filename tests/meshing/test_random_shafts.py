"""A shaft of any dimensions gives a sound mesh, or is refused by the name of a parameter."""

import random
from contextlib import closing

import numpy as np
import pytest
from pytest import approx

from fea.fem.loads import cell_volumes
from fea.meshing.mesher import Mesher
from fea.meshing.quality import VALID, jacobian_ratios
from fea.meshing.surface import sample
from geometries import GeometryError
from geometries.shaft import Groove, Hole, Keyway, Shaft, Step


def draw(dice):
    """Roughly in proportion, but with features that may run into each other."""
    size = 10 ** dice.uniform(1, 2.3)

    def share(low, high):
        return round(size * dice.uniform(low, high), 2)

    def maybe(feature):
        return (feature,) * (dice.random() < 0.4)

    steps = [
        Step(
            diameter=share(0.7, 1.3),
            length=share(0.6, 1.5),
            fillet_radius=share(0.02, 0.2) * (n > 0) * dice.randrange(2),
        )
        for n in range(dice.randint(1, 3))
    ]
    length = sum(step.length for step in steps)
    keyway = Keyway(
        start=round(dice.uniform(0, length), 1),
        length=share(0.4, 0.9),
        width=share(0.15, 0.3),
        depth=share(0.08, 0.15),
        fillet_radius=share(0.015, 0.04) * dice.randrange(2),
        count=dice.randint(1, 3),
    )
    return Shaft(
        step=tuple(steps),
        bore_diameter=share(0.1, 0.6) * dice.randrange(2),
        keyway=maybe(keyway),
        groove=maybe(Groove(z=dice.uniform(0, length), depth=share(0.02, 0.1), radius=share(0.02, 0.1))),
        hole=maybe(Hole(z=dice.uniform(0, length), diameter=share(0.05, 0.3), angle=dice.choice([0, 0.7]))),
    )


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.heavy) for seed in range(2, 30))]
)
def test_a_random_shaft_meshes(state, seed):
    dice, shaft = random.Random(seed), None
    while shaft is None:
        try:
            shaft = draw(dice)
        except GeometryError as error:
            assert error.parameter.startswith(("step", "bore_diameter", "keyway", "groove", "hole"))
            assert error.message.endswith(".")
    case = state(
        shaft, [{"type": "fixed", "on": "end_a"}], [{"type": "torque", "on": "end_b", "value": "1 N*m"}]
    )
    with closing(Mesher(shaft, case)) as mesher:
        mesh, outline = (
            mesher.mesh(mesher.first_sizing("solid"), "solid", mesher.outline.mirrors),
            mesher.outline,
        )
    assert jacobian_ratios(mesh).min() >= VALID
    assert cell_volumes(mesh, np.arange(len(mesh.cells)))[1].sum() == approx(sum(outline.volumes), rel=5e-3)
    areas = np.bincount(mesh.facet_face, sample(mesh, np.arange(len(mesh.facets))).areas.sum(axis=1))
    assert {tag: areas[tag] for tag in outline.faces} == approx(
        {tag: face.measure for tag, face in outline.faces.items()}, rel=0.03
    )
