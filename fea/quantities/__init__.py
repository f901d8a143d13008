"""Values read from one solution: peaks, point values, reactions, contact patches and weld stresses."""
