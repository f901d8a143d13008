"""A case for other programs: a CalculiX or Abaqus deck, a Gmsh mesh, or STEP solids."""

from fea.exporters.dat import read_displacements
from fea.exporters.deck import write_deck
from fea.exporters.exporting import export

__all__ = ["export", "read_displacements", "write_deck"]
