"""A case solved on one mesh."""
