"""The record of a study and its field: stored, read back and sampled."""
