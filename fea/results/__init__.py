"""The record of a study: its values, verdicts and storage."""
