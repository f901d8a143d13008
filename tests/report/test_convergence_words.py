"""What the convergence table says of the observed order."""

import pytest

from fea.case.formatting import Units
from fea.report.convergence import limit_words
from fea.results.tables import history_rows


@pytest.mark.parametrize(
    ("order", "words", "written"),
    [(2.1, "Observed order 2.1.", 2.1), (None, "lost in the noise", None), (-3.0, "do not shrink", None)],
)
def test_only_changes_that_shrink_have_an_order(record, order, words, written):
    quantity = record.quantities["surface_shear"].model_copy(update={"order": order})
    assert words in limit_words(quantity, Units.of(record.case))
    assert history_rows(record.model_copy(update={"quantities": {"shear": quantity}}))[-1]["order"] == written


def test_the_largest_term_of_the_band_is_named(record):
    terms = {"discretisation": 0.3, "far_field": 0.4}
    quantity = record.quantities["surface_shear"].model_copy(update={"error": 0.5, "error_terms": terms})
    assert "largest term, ± 0.4 MPa, is the stiffness error" in limit_words(quantity, Units())
    rows = history_rows(record.model_copy(update={"quantities": {"shear": quantity}}))
    assert rows[-1]["largest_term"] == "far_field"
