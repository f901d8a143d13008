import pytest

from fea.case.plausibility import plausibility_warnings
from fea.case.reading import load_case


def test_a_sound_case_has_none(case_file):
    assert plausibility_warnings(load_case(case_file()), extent=100) == []


@pytest.mark.parametrize(
    ("overrides", "extent", "words"),
    [
        ({"material.youngs_modulus": "210"}, None, 'Did you mean "210 GPa"?'),
        ({"material.youngs_modulus": "210e9"}, None, "stiffer than diamond"),
        ({"material.youngs_modulus": "21000"}, None, "far from the 210000 MPa of S235JR"),
        ({"material.poisson_ratio": "0.03"}, None, "material.poisson_ratio"),
        ({"material.yield_strength": "400 MPa"}, None, "above the tensile strength"),
        ({"material.yield_strength": "235 Pa"}, None, "material.yield_strength"),
        ({"material.density": "7.85 kg/m3"}, None, "material.density"),
        ({"part.diameter": "0.042"}, None, "part.diameter: it is only 0.042 mm"),
        ({}, 0.04, "only 0.04 mm long"),
        ({}, 180_000, "180 m long"),
        ({"load.1.value": "0"}, None, "load.1.value: the torque is zero"),
        ({"load.2.type": "gravity", "load.2.value": '[0, "9.81 mm/s2", 0]'}, None, "0.001 g"),
        ({"load.1.type": "pressure", "load.1.value": "2e6"}, None, "far past small"),
        ({"study.tolerance": "50 %"}, None, "study.tolerance"),
    ],
)
def test_each_implausible_value_gives_one_warning(case_file, overrides, extent, words):
    (warning,) = plausibility_warnings(load_case(case_file(), overrides), extent)
    assert words in warning
