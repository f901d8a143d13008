"""Studies with METIS's ordering, and with that of Windows. Run: python benchmarks/ordering.py"""

import time
from unittest.mock import patch

import fea
from fea.linalg import cg, ordering

CASES = ("keyed-shaft-42", "meander-carrier", "gearbox-final", "gate-wheel-390", "gate-wheel-3d")


def timed(name: str, order) -> tuple[float, float]:
    """The seconds of solving and of the whole study."""
    with patch.object(cg, "fill_reducing_order", order):
        start = time.perf_counter()
        result = fea.run(name)
        return result.seconds["solve"], time.perf_counter() - start


fea.run(CASES[0])  # loads the kernels
print("| Case | Solving, times METIS's | Whole study, times METIS's |\n|---|---|---|")
for name in CASES:
    metis, other = (timed(name, order) for order in (ordering.nested_dissection, ordering.minimum_degree))
    print(f"| `{name}` | {other[0] / metis[0]:.2f} | {other[1] / metis[1]:.2f} |", flush=True)
