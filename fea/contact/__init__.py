"""Contact: search, mortar integrals, rigid-body stabilisation and the active-set Newton method."""
