"""One file for each failure mode. Each gives findings, which `fea.assessment.verdict` adds up."""
