"""From a case to its record: plan the study, run it, and record what it found."""
