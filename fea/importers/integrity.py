"""Checks on the text of STEP, IGES and BREP files, since OpenCASCADE reads what it can of a damaged one."""

import re
from collections import Counter
from dataclasses import dataclass

from fea.errors import InputError, listed
from fea.runtime.encoding import decoded

_AGAIN = "Export or copy it again."
_TEXT = re.compile(rb"'[^']*'|/\*.*?\*/", re.DOTALL)
# AP214 and AP242 name another file in the first two of these entities, and AP203 in the third.
_REFERENCE = re.compile(
    rb"=\s*(DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT|DOCUMENT)\s*\(((?:'[^']*'|[^';])*);"
)
_STRING = rb"\s*'((?:[^']|'')*)'\s*"
_PRODUCT = re.compile(rb"=\s*(?:PRODUCT|MANIFOLD_SOLID_BREP)\s*\(%s(?:,%s)?" % (_STRING, _STRING))
_ESCAPE = re.compile(r"\\X2\\((?:[0-9A-F]{4})+)\\X0\\|\\X\\([0-9A-F]{2})")
_CAD_FILE = r"(?i)\.(ste?p|stpz|p21|jt|catpart|catproduct|sldprt|sldasm|prt|ipt)$"
_NO_SHAPE = r"(?i)\.(pdf|txt|docx?|xlsx?|html?|png|jpe?g|tiff?|dxf|dwg)$"
_PREFIXES = {b"$": 1e3, b".KILO.": 1e6, b".DECI.": 100.0, b".CENTI.": 10.0, b".MILLI.": 1.0, b".MICRO.": 1e-3}

# mm per unit, by the unit flag of an IGES file's global section.
_IGES_UNITS = {"1": 25.4, "2": 1.0, "4": 304.8, "6": 1e3, "8": 0.0254, "9": 1e-3, "10": 10.0}


@dataclass(frozen=True)
class Metadata:
    """What a CAD file states of itself, read from its text."""

    units: frozenset[float] = frozenset()
    """mm per length unit. The parts of an assembly may differ."""
    solids: int = 0
    """Each may be placed many times."""
    refers_out: tuple[str, ...] = ()
    """The other files that hold parts of it. They are not read."""
    products: frozenset[str] = frozenset()
    """The names of its products and solids."""


def check_step(content: bytes) -> Metadata:
    """Check that a STEP file (ISO 10303-21) is complete, and read its units and its count of solids."""
    if b"ISO-10303-21" not in content[:4096]:
        packed = content.startswith((b"PK", b"\x1f\x8b"))
        raise InputError("is compressed. Unpack it first." if packed else f"is not a STEP file. {_AGAIN}")
    if b"END-ISO-10303-21" not in content[-4096:]:
        raise InputError(f"is cut short: its last line, END-ISO-10303-21, is missing. {_AGAIN}")
    bare = _TEXT.sub(b"''", content).translate(None, b" \t\r\n")
    records = dict(re.findall(rb"#(\d+)=([^;]*);", bare))
    if lost := {found[1] for found in re.finditer(rb"#(\d+)", bare)} - records.keys() - {b"0"}:
        raise InputError(
            f"is damaged: it uses entity #{min(map(int, lost))}, which it does not hold. {_AGAIN}"
        )
    files = _external_files(content)
    if files and b"CLOSED_SHELL(" not in bare:
        raise InputError(
            f"is an assembly whose parts are in other files ({listed(files)}), which are not read. Export it "
            "from CAD as one STEP file, without external references, or give the file of one part."
        )
    contexts = re.findall(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\(\(([^)]*)\)", bare)
    units = {records[number] for context in contexts for number in re.findall(rb"#(\d+)", context)}
    return Metadata(
        units=frozenset(_millimetres(unit, records) for unit in units if b"LENGTH_UNIT" in unit),
        solids=len(re.findall(rb"[=()](?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(''", bare)),
        refers_out=files,
        products=frozenset(step_string(name) for found in _PRODUCT.findall(content) for name in found),
    )


def _external_files(content: bytes) -> tuple[str, ...]:
    """The files that a STEP file refers to for the shapes of its parts."""
    files = []
    for entity, arguments in _REFERENCE.findall(content):
        texts = [decoded(text.translate(None, b"\r\n")) for text in re.findall(rb"'([^']*)'", arguments)]
        names = [text for text in texts if re.search(_CAD_FILE, text)]
        if entity == b"DOCUMENT_FILE" and not names and not any(re.search(_NO_SHAPE, text) for text in texts):
            names = list(filter(None, texts))[:1]  # a file for certain, whatever its suffix
        files += names
    return tuple(dict.fromkeys(files))


def _millimetres(unit: bytes, records: dict[bytes, bytes]) -> float:
    factor = 1.0
    for _ in range(4):  # a foot may be stated in inches, and those in mm
        if (si := re.search(rb"SI_UNIT\(([^,]*),\.METRE\.", unit)) and si[1] in _PREFIXES:
            return round(factor * _PREFIXES[si[1]], 9)
        based = re.search(rb"CONVERSION_BASED_UNIT\((?:'')+,#(\d+)", unit)
        measure = based and re.search(rb"\((\d+\.?\d*(?:[Ee][-+]?\d+)?)\)?,#(\d+)", records[based[1]])
        if not measure:
            break
        factor, unit = factor * float(measure[1]), records[measure[2]]
    raise InputError("states a length unit that cannot be read. Export it again in mm.")


def check_brep(content: bytes) -> Metadata:
    """Check that a BREP file is OpenCASCADE's text form, and complete. The format states no unit."""
    if not re.search(rb"(?m)^\s*CASCADE Topology", content[:4096]):
        raise InputError("is not a BREP file in OpenCASCADE's text form. Export it as text, or as STEP.")
    # Each shape's record ends with a star, and a last line names the top shape.
    count = re.search(rb"TShapes (\d+)", content)
    ended = re.match(rb"\s+[-+ie]\d+ \d+", content[content.rfind(b"*") + 1 :])
    if not count or content.count(b"*", count.end()) < int(count[1]) or not ended:
        raise InputError(f"is cut short, or holds no shape. {_AGAIN}")
    return Metadata()


def check_iges(content: bytes) -> Metadata:
    """Check that an IGES file has all the lines that its last one counts, and read its unit."""
    lines = re.findall(
        rb"(?m)^(.{72})([SGDPT]) *0*\d+\s*$", content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    )
    if not any(section == b"G" for _, section in lines):
        raise InputError(f"is not an IGES file in its text form. {_AGAIN}")
    counted = re.findall(rb"([DP]) *(\d+)", lines[-1][0]) if lines[-1][1] == b"T" else []
    held = Counter(section for _, section in lines)
    if not counted or any(held[section] < int(count) for section, count in counted):
        raise InputError(f"is cut short, or has lost lines. {_AGAIN}")
    parameters = _iges_parameters(
        b"".join(text for text, section in lines if section == b"G").decode("latin-1")
    )
    flag = "".join(parameters[13:14]).strip() or "1"
    return Metadata(units=frozenset([_IGES_UNITS[flag]] if flag in _IGES_UNITS else []))


def _iges_parameters(text: str) -> list[str]:
    """A global section's parameters. A string is its length, an H and its letters, which may hold commas."""
    separator, found = text[2] if text.startswith("1H") else ",", []
    while text:
        string = re.match(r"\s*(\d+)H", text)
        skipped = string.end() + int(string[1]) if string else 0
        rest, _, following = text[skipped:].partition(separator)
        found.append(text[:skipped] + rest)
        text = following
    return found


CHECKS = {"step": check_step, "iges": check_iges, "brep": check_brep}
"""For each format of solids."""


def step_string(name: bytes) -> str:
    """A string of ISO 10303-21, which doubles quotes and writes other alphabets as numbers."""
    text = decoded(name.translate(None, b"\r\n")).replace("''", "'")
    text = _ESCAPE.sub(
        lambda found: bytes.fromhex(found[1] or f"00{found[2]}").decode("utf-16-be", "replace"), text
    )
    return text.replace("\\\\", "\\").strip()
