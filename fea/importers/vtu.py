"""VTK's unstructured grids, read by meshio. Arrays of whole numbers stand for groups."""

import contextlib
import io
import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from fea.arrays import Floats, Ints
from fea.errors import InputError
from fea.importers.file_mesh import FileMesh, check_kinds, padded, stacked
from fea.meshing.limits import check_fits
from fea.meshing.mesh import SIDES

_DIMENSIONS = {"vertex": 0, "line": 1, "line3": 1, "triangle": 2, "triangle6": 2, "tetra": 3, "tetra10": 3}
_MOST_GROUPS = 200  # an array with more values than this numbers the cells, and groups nothing
_NO_GROUPS = re.compile(r"vtk|gmsh:(geometrical|dim_tags|bounding)|.*(partition|ghost|rank|original)", re.I)


def read_vtu(path: Path, content: bytes) -> FileMesh:
    """Parse a VTK XML unstructured grid, which may be a result's own field.vtu."""
    import meshio

    if not re.search(rb"<VTKFile[^>]*UnstructuredGrid", content[:4096]):
        raise InputError("is not a VTK XML unstructured grid. Save it from ParaView as .vtu.")
    if b"</VTKFile>" not in content[-4096:]:
        raise InputError("is cut short: </VTKFile> is missing. Save or copy it again.")
    stated = [int(count) for count in re.findall(rb"NumberOfCells=[\"']\s*(\d+)", content)]
    if len(stated) != 1 or not stated[0]:
        raise InputError(
            "holds no cells, or is in several pieces. Merge them in ParaView, and save it again."
        )
    check_fits(stated[0], "has so many elements that they")
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            grid = meshio.vtu.read(str(path))
    except Exception as error:  # meshio raises whatever its parsers do
        raise ValueError(str(error) or "its arrays cannot be decoded") from None
    others: Counter[str] = Counter()
    for block in grid.cells:
        if block.type not in _DIMENSIONS:
            others[block.type] += len(block.data)
    if skipped := stated[0] - sum(len(block.data) for block in grid.cells):
        others["voxel, strip or other VTK cell"] = skipped  # meshio drops those that it does not know
    solids = [padded(block.data.astype(np.int64)) for block in grid.cells if _DIMENSIONS.get(block.type) == 3]
    check_kinds(others, sum(map(len, solids)))
    if any(block.data.min() < 0 or block.data.max() >= len(grid.points) for block in grid.cells):
        raise ValueError("a cell uses a point that it does not hold")
    parsed = FileMesh(np.asarray(grid.points, dtype=float), stacked(solids, 10))
    if "fea_labels" in grid.field_data:
        return _own(parsed, grid)
    _add_groups(parsed, grid)
    return parsed


def _add_groups(parsed: FileMesh, grid: Any) -> None:
    dims = stacked(np.full(len(block.data), _DIMENSIONS[block.type]) for block in grid.cells)
    nodes = stacked((padded(block.data.astype(np.int64)) for block in grid.cells), 10)
    for name, blocks in grid.cell_data.items():
        values = _labels(name, np.concatenate(blocks))
        found = np.unique(values)
        for value in found.tolist() if len(found) <= min(_MOST_GROUPS, len(values) // 2) else ():
            chosen, group = values == value, f"{name}_{str(value).replace('-', 'minus_')}"
            if chosen[dims == 3].any():
                parsed.cell_groups[group] = np.flatnonzero(chosen[dims == 3])
            if chosen[dims == 2].any():
                both = "_faces" if group in parsed.cell_groups else ""
                parsed.side_groups[group + both] = nodes[chosen & (dims == 2), :3]
            elif group not in parsed.cell_groups:
                parsed.node_groups[group] = np.setdiff1d(nodes[chosen], [-1])
    for name, array in grid.point_data.items():
        if np.unique(values := _labels(name, array)).tolist() == [0, 1]:
            parsed.node_groups[name] = np.flatnonzero(values)


def _labels(name: str, array: Ints) -> Ints:
    is_labels = array.dtype.kind in "iu" and array.size == len(array) and not _NO_GROUPS.match(name)
    return array.ravel() if is_labels else np.zeros(0, dtype=np.int64)


def _own(parsed: FileMesh, grid: Any) -> FileMesh:
    """A result's field.vtu."""
    names = json.loads(grid.field_data["fea_labels"].tobytes())["bodies"]
    body = np.concatenate(grid.cell_data["body"]).ravel()
    parsed.cell_groups = {name: np.flatnonzero(body == number) for number, name in enumerate(names)}
    parsed.cells = _rejoined(parsed.cells, np.hstack([parsed.points, grid.point_data["displacement"]]))
    parsed.in_mm = True
    return parsed


def _rejoined(cells: Ints, states: Floats) -> Ints:
    """A result has the nodes of a bond once for each body. Unlike those of a contact, they move as one."""
    _, first, same = np.unique(states, axis=0, return_index=True, return_inverse=True)
    twin, doubled = first[same], np.bincount(same)[same] > 1
    sides = cells[:, SIDES[10]][doubled[cells][:, SIDES[10]].all(axis=2)]
    _, which, times = np.unique(np.sort(twin[sides], axis=1), axis=0, return_inverse=True, return_counts=True)
    bonded = np.zeros(len(states), dtype=bool)
    bonded[sides[times[which] > 1]] = True
    return np.where(bonded[cells], twin[cells], cells)
