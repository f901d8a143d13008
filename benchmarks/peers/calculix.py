"""CalculiX on the deck that `fea export` writes."""

from pathlib import Path

from peers.jobs import Job, Timing, timed

from fea.errors import AnalysisError
from fea.exporters import read_displacements, write_deck

DIRECT, ITERATIVE = "SPOOLES", "ITERATIVE CHOLESKY"


def calculix(job: Job, folder: Path, solver: str, patience: float = 1800) -> Timing:
    """The whole process, since CalculiX cannot time its stages apart."""
    write_deck(job.mesh, job.case, folder / "deck.inp", solver=solver)
    if job.case.contacts:  # by default it may stop while the contact is still changing
        deck, controls = folder / "deck.inp", "*CONTROLS, PARAMETERS=CONTACT\n0.0001, 0.1, 100, 100\n"
        deck.write_text(deck.read_text().replace("\n*STEP\n", f"\n*STEP\n{controls}"))
    (folder / "deck.dat").unlink(missing_ok=True)
    seconds, gigabytes, code = timed(["ccx", "deck"], folder, patience)
    name = f"CalculiX, {'direct' if solver == DIRECT else 'iterative'}"
    try:
        moved = None if code else read_displacements(folder / "deck.dat")
    except AnalysisError:
        moved = None
    return Timing(name, seconds, gigabytes, moved, "" if moved is not None else "did not finish")
