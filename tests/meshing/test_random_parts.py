"""A part of any dimensions gives a sound mesh, or is refused by the name of a parameter."""

import dataclasses
import random
from contextlib import closing

import numpy as np
import pytest
from pytest import approx

from fea.meshing.mesher import Mesher
from fea.meshing.quality import VALID, jacobian_ratios
from fea.meshing.surface import sample
from fea.meshing.volume import cell_volumes
from geometries import GeometryError, flat_bar
from geometries.disc import Disc
from geometries.pin_in_lug import PinInLug
from geometries.press_fit import HubOnShaft
from geometries.shaft import Groove, Hole, Keyway, Shaft, Step


def any_shaft(dice):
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


def sizes(dice):
    """Draws lengths as shares of one size, evenly in their logarithm."""
    size = 10 ** dice.uniform(1, 2.7)
    return lambda low, high: round(size * low * (high / low) ** dice.random(), 2)


def any_flat_bar(dice):
    share = sizes(dice)
    length = share(2, 6)

    def some(feature):
        return tuple(feature(round(dice.uniform(0, length), 1)) for _ in range(dice.choice([0, 0, 1, 1, 2])))

    def slot(x):
        direction = dice.choice(["along", "across"])
        return flat_bar.Slot(x=x, length=share(0.2, 1), width=share(0.03, 0.3), direction=direction)

    return flat_bar.FlatBar(
        length=length,
        width=share(1, 1),
        thickness=share(0.03, 1),
        hole=some(
            lambda x: flat_bar.Hole(x=x, y=share(0.01, 0.4) * dice.randint(-1, 1), diameter=share(0.03, 1))
        ),
        notch=some(lambda x: flat_bar.Notch(x=x, depth=share(0.02, 0.55), radius=share(0.01, 1))),
        slot=some(slot),
        step=some(
            lambda x: flat_bar.Step(
                x=x, width=share(0.3, 2), fillet_radius=share(0.01, 1) * dice.choice([0, 1, 1])
            )
        ),
    )


def any_lug(dice):
    share = sizes(dice)
    hole = share(0.1, 1.05)
    return PinInLug(
        width=share(1, 1),
        thickness=share(0.05, 1),
        hole_diameter=hole,
        length=share(0.3, 3),
        end_distance=dice.choice([None, share(0.2, 1.5)]),
        end=dice.choice(["round", "square"]),
        pin_diameter=hole * dice.choice([1, 0.998, 0.9]),
        pin_bore_diameter=share(0.05, 0.7) * dice.randrange(2),
        pin_length=dice.choice([None, share(0.2, 2)]),
    )


def any_press_fit(dice):
    share = sizes(dice)
    return HubOnShaft(
        diameter=share(1, 1),
        bore_diameter=share(0.1, 1.05) * dice.randrange(2),
        hub_diameter=share(0.95, 5),
        hub_length=share(0.1, 2),
        length=dice.choice([None, share(0.5, 4)]),
        hub_start=dice.choice([None, 0, share(0.05, 2)]),
    )


def any_disc(dice):
    share = sizes(dice)
    return Disc(
        diameter=share(1, 1), bore_diameter=share(0.02, 1.1) * dice.randrange(2), thickness=share(0.02, 1)
    )


PARTS = {
    any_shaft: Shaft,
    any_flat_bar: flat_bar.FlatBar,
    any_lug: PinInLug,
    any_press_fit: HubOnShaft,
    any_disc: Disc,
}


def drawn(draw, seed):
    dice, known = random.Random(seed), [field.name for field in dataclasses.fields(PARTS[draw])]
    while True:
        try:
            return draw(dice)
        except GeometryError as error:
            # A feature that is wrong by itself names its own parameter.
            assert error.parameter.split(".")[0] in (*known, "depth")
            assert error.message.endswith(".")


@pytest.mark.parametrize("draw", PARTS)
@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.heavy) for seed in range(2, 30))]
)
def test_a_random_part_meshes(state, draw, seed):
    part = drawn(draw, seed)
    case = state(part, loads=[{"type": "rotation", "value": "1 rpm"}])
    with closing(Mesher(part, case)) as mesher:
        geometry = mesher.geometry
        mesh = mesher.mesh(mesher.first_sizing("solid"), "solid", geometry.mirrors)
    assert jacobian_ratios(mesh).min() >= VALID
    assert cell_volumes(mesh, np.arange(len(mesh.cells)))[1].sum() == approx(sum(geometry.volumes), rel=5e-3)
    areas = np.bincount(mesh.facet_face, sample(mesh, np.arange(len(mesh.facets))).areas.sum(axis=1))
    assert {tag: areas[tag] for tag in geometry.faces} == approx(
        {tag: face.measure for tag, face in geometry.faces.items()}, rel=0.03
    )
