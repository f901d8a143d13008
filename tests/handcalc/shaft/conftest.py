import pytest

import fea


@pytest.fixture
def shaft():
    """A case on a steel shaft, clamped at end_a unless supports are given. Each load is (type, on, value)."""

    def make(*loads, steps=((40, 1000),), features=None, supports=None, part=None, **more):
        step = [dict(zip(("diameter", "length", "fillet_radius"), one, strict=False)) for one in steps]
        return fea.Case(
            part=part or {"type": "shaft", "step": step, **(features or {})},
            material={"name": "Ck45 (Teixeira)"},
            support=[{"type": "fixed", "on": "end_a"}] if supports is None else supports,
            load=[
                one if isinstance(one, dict) else dict(zip(("type", "on", "value"), one, strict=True))
                for one in loads
            ],
            **more,
        )

    return make


@pytest.fixture
def by_hand():
    """The first line of each name."""
    return lambda case: {line.name: line for line in reversed(fea.hand(case))}


@pytest.fixture
def on_bearings():
    """A span of 800 mm with a gear in its middle, and a coupling at end_b."""
    seats = (("left", 90), ("gear", 490), ("right", 890))
    return {
        "features": {"seat": [{"name": name, "start": start, "length": 20} for name, start in seats]},
        "supports": [
            {"type": "remote", "on": "left", "hold": ["x", "y", "z"]},
            {"type": "remote", "on": "right", "hold": ["x", "y"]},
            {"type": "remote", "on": "end_b", "hold": ["rz"]},
        ],
    }
