"""Stress recovery, error indicators and singular edges."""
