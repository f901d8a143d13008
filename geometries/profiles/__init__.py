"""Outlines from a list of points, for the revolved and the extruded part."""
