"""Structural stresses at welds: the hot-spot stress and through-thickness linearisation."""
