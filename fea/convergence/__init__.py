"""The adaptive loop, extrapolation, the error band and the singularity test."""
