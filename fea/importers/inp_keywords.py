"""The keywords and parameters of Abaqus and CalculiX that bear on a mesh, and their abbreviations."""

from collections.abc import Iterable

from fea.errors import InputError

# Every parameter that is read, or is known to leave the mesh and its sets as they are. Others are refused.
PARAMETERS = {
    "INCLUDE": "INPUT",
    "NODE": "NSET SYSTEM INPUT",
    "SYSTEM": "",
    "ELEMENT": "TYPE ELSET INPUT",
    "NSET": "NSET ELSET GENERATE INSTANCE INPUT INTERNAL UNSORTED FREQUENCY",
    "ELSET": "ELSET GENERATE INSTANCE INPUT INTERNAL UNSORTED FREQUENCY",
    "SURFACE": "NAME TYPE COMBINE CROP TRIM INTERNAL PROPERTY FILLETRADIUS MAXRATIO NOOFFSET NOTHICK "
    "SCALETHICK REGIONTYPE DEFINITION",
    "PART": "NAME",
    "INSTANCE": "NAME PART",
}
# These make or move nodes and elements, so the mesh would be wrong without them.
GENERATORS = (
    *("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "IMPERFECTION", "ADJUST"),
    *("SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION", "MANIFEST"),
)
# These state nothing of the model, or only go with a keyword that the warning of unread ones names.
UNMENTIONED = (
    *("HEADING", "PREPRINT", "PARAMETER", "ASSEMBLY", "ENDASSEMBLY", "STEP", "ENDSTEP", "STATIC", "RESTART"),
    *("OUTPUT", "NODEOUTPUT", "ELEMENTOUTPUT", "CONTACTOUTPUT", "NODEPRINT", "ELPRINT", "CONTACTPRINT"),
    *("NODEFILE", "ELFILE", "CONTACTFILE", "SECTIONPRINT", "ELASTIC", "PLASTIC", "DENSITY", "EXPANSION"),
)
_SECTIONS = ("SOLIDSECTION", "SHELLSECTION", "MEMBRANESECTION", "BEAMSECTION", "BEAMGENERALSECTION")
# *CONTACT is a keyword of its own, and no abbreviation of *CONTACT PRINT.
_KEYWORDS = (*PARAMETERS, *GENERATORS, *UNMENTIONED, *_SECTIONS, "ENDPART", "ENDINSTANCE", "CONTACT")


def completions(word: str, choices: Iterable[str]) -> list[str]:
    """The choices that `word` abbreviates, less those that only extend another of them."""
    found = [choice for choice in choices if word and choice.startswith(word)]
    return [choice for choice in found if not any(choice.startswith(o) and choice != o for o in found)]


def full_keyword(word: str) -> str:
    """A keyword spelt out, if it is one that bears on the mesh. `word` is in capitals, without blanks."""
    if "=" in word and word.startswith((*PARAMETERS, *_SECTIONS)):
        raise InputError(f"has the line *{word[:40]}, with no comma after its keyword. Add the comma.")
    if word.removesuffix("S") in PARAMETERS:  # CalculiX takes *NODES for *NODE
        return word.removesuffix("S")
    found = completions(word, _KEYWORDS)
    if len(found) > 1:
        raise InputError(f"has the keyword *{word}, which may be *{' or *'.join(found)}. Spell it out.")
    return found[0] if found else word


def full_parameter(keyword: str, word: str) -> str:
    """A parameter spelt out, if it is a known one."""
    if keyword not in PARAMETERS:
        return "ELSET" if keyword.endswith("SECTION") and "ELSET".startswith(word) else word
    found = completions(word, PARAMETERS[keyword].split())
    if len(found) > 1:
        raise InputError(f"has *{keyword}, {word}, which may be {' or '.join(found)}. Spell it out.")
    return found[0] if found else word


def check_parameters(keyword: str, words: Iterable[str]) -> None:
    """Refuse a parameter that a mesh keyword has, and that is not read. `words` are spelt out."""
    for word in words:
        if keyword in PARAMETERS and word not in PARAMETERS[keyword].split():
            raise InputError(
                f"has *{keyword} with the parameter {word[:40]}, which is not read and may change the mesh. "
                "Check its spelling, or export the deck with every node and set written out."
            )
