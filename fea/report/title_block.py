"""The report's title block: who signs it, and what exactly was calculated."""

from fea.case.formatting import Units, figure
from fea.results.record import Record

_MOST = 5  # dimensions. The inputs list them all


def title_block(record: Record) -> list[tuple[str, str]]:
    """Labels and their texts. The author and the checker have a place even when they are not named."""
    document, version = record.case.get("document", {}), record.versions.get("fea-verify", "")
    stated = [(key.title(), document[key]) for key in ("project", "drawing", "revision") if key in document]
    signed = [(key.title(), document.get(key, "")) for key in ("author", "checker")]
    known = [
        ("Date", record.date),
        ("Program", version and f"fea {version}"),
        ("Case SHA-256", record.checksum[:16]),
    ]
    return [*stated, *signed, *(each for each in known if each[1])]


def main_dimensions(record: Record) -> list[str]:
    """The part's type or its file, its overall size, and the first of its own dimensions."""
    units, part = Units.of(record.case), [each for each in record.inputs if each.key.startswith("part.")]
    found = [each.value for each in part if each.key in ("part.type", "part.file")]
    if record.size:
        factor, unit = units.scale("mm")
        found.append(f"{' × '.join(figure(length * factor) for length in record.size)} {unit} overall")
    lengths = [each for each in part if each.value.endswith(f" {units.scale('mm')[1]}")]
    named = [
        f"{each.key.removeprefix('part.').replace('_', ' ').replace('.', ' ')} {each.value}"
        for each in lengths
        if not each.value.startswith("0 ")
    ]
    return found + ([", ".join(named[:_MOST]) + (", …" if named[_MOST:] else "")] if named else [])
