"""The table of fields and the classes of loads agree with the schema, and with each other."""

from dataclasses import fields
from typing import get_args

import pytest

import fea
from fea.case.fields import FIELDS, Estimator, Reader
from fea.case.load_types import LOAD_TYPES, Force, Rotation
from fea.case.units import KINDS


def test_each_type_of_load_has_one_class_whose_keys_a_case_can_state():
    assert sorted(LOAD_TYPES) == sorted(get_args(fea.Load.model_fields["type"].annotation))
    keys = {field.name for cls in LOAD_TYPES.values() for field in fields(cls)}
    assert keys == set(fea.Load.model_fields) - {"type", "group", "step"}
    assert all(cls.kind in KINDS for cls in LOAD_TYPES.values())


def test_a_load_gives_its_class_with_the_stated_values():
    force = fea.Load(type="force", on="end", value=["2 kN", 0, 0], at=[0, "1 in", 0])
    assert force.action == Force(on=("end",), value=(2000, 0, 0), at=(0, 25.4, 0))
    assert fea.Load(type="rotation", value="10 rad/s").times(4, 20).action == Rotation(value=20)


@pytest.mark.parametrize(("column", "choices"), [("reader", Reader), ("estimator", Estimator)])
def test_each_reader_and_estimator_serves_a_field(column, choices):
    assert {getattr(field, column) for field in FIELDS.values()} == set(get_args(choices))


def test_only_a_stress_can_yield_and_a_picture_is_of_a_field():
    assert {field.kind for field in FIELDS.values() if field.yield_share} == {"stress"}
    assert {field.picture for field in FIELDS.values()} - {None} <= FIELDS.keys()
