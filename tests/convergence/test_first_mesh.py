"""The first mesh suits the tolerance."""

from contextlib import closing

import pytest

from fea.convergence.first_mesh import first_sizing
from fea.meshing.mesher import Mesher
from fea.verify.problems import lame


@pytest.mark.parametrize("tolerance", [0.001, 0.01])
def test_a_spheres_coarse_facets_do_not_hold_up_the_study(holds, tolerance):
    result = holds(lame.sphere().with_study(model="solid", tolerance=tolerance).only("widening"))
    assert len(result.quantities["widening"].history) <= 5


def test_a_stated_size_is_kept():
    case = lame.sphere().with_study(model="solid", first_size=9).case
    with closing(Mesher(case.part, case)) as mesher:
        assert first_sizing(case, mesher).largest == 9
