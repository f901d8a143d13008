"""Hand results over several load cases: of each, the worst is kept."""

from collections.abc import Container, Mapping, Sequence

from fea.case.schema import Quantity
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult


def merged_quantities(each: Mapping[str | None, Sequence[Quantity]]) -> tuple[Quantity, ...]:
    """The default quantities of all the load cases. One that differs in its place takes its case's name."""
    found: dict[str, Quantity] = {}
    for load_case, quantities in each.items():
        for quantity in quantities:
            same = found.setdefault(quantity.name, quantity)
            if same.model_copy(update={"expect": quantity.expect}) != quantity:
                name = f"{quantity.name}_{load_case}"
                found[name] = quantity.model_copy(update={"name": name, "spot": None})
            elif quantity.expect != same.expect:
                found[same.name] = same.model_copy(
                    update={"expect": (*dict.fromkeys(same.expect + quantity.expect),)}
                )
    return tuple(found.values())


def results_in(load_case: str | None, results: Mapping[str, SolvedQuantity]) -> dict[str, SolvedQuantity]:
    """The results of one load case, with those of groups."""
    own = {name: result.load_cases.get(load_case or "", result) for name, result in results.items()}
    return {name: result for name, result in own.items() if result.load_case in (None, load_case)}


def worst_lines(
    each: Mapping[str | None, Sequence[HandResult]], published: Container[str]
) -> list[HandResult]:
    """For each name, the line nearest its limit. With none, the least factor or capacity, else the largest.

    A `published` figure is for one load case, so its line is kept for each: the first load case's under its
    own name, and the others' with their load case's name added.
    """
    named: dict[str, list[tuple[str | None, HandResult]]] = {}
    for count, (load_case, lines) in enumerate(each.items()):
        for line in lines:
            if count and line.name.lower() in published:
                line = line.model_copy(update={"name": f"{line.name}_{load_case}"})
            named.setdefault(line.name, []).append((load_case, line))
    worst = (max(same, key=lambda pair: _severity(pair[1])) for same in named.values())
    return [in_load_case(line, load_case) for load_case, line in worst]


def in_load_case(line: HandResult, load_case: str | None) -> HandResult:
    """The line, with the name of its load case."""
    if not load_case:
        return line
    return line.model_copy(
        update={"load_case": load_case, "note": f"In load case '{load_case}'. {line.note}".strip()}
    )


def _severity(line: HandResult) -> float:
    if line.at_most:
        return line.value / line.at_most
    if line.at_least is not None:
        return -line.value / (abs(line.at_least) or 1.0)
    return -line.value if line.unit in ("", "cycles") or line.role == "capacity" else abs(line.value)
