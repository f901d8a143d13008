"""Users' own parts: STEP and BREP solids, and finished meshes."""
