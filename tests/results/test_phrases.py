import pytest

from fea.results import phrases
from fea.results.record import Safety


@pytest.mark.parametrize(
    ("change", "tone", "words"),
    [
        ({}, "good", "the hand value agrees"),
        ({"checks": ()}, "good", "None has a hand value"),
        ({"status": "single_mesh"}, "caution", "error is unknown"),
        ({"status": "unconverged"}, "bad", "is unconverged"),
        (
            {"safety": Safety(against="yield", allowed=90, factor=0.9, exceeded=True)},
            "caution",
            "above yield",
        ),
        ({"safety": Safety(against="limit", allowed=90, factor=0.9, exceeded=True)}, "bad", "past its limit"),
    ],
)
def test_no_reservation_hides_behind_a_pass(record, change, tone, words):
    shear = record.quantities["surface_shear"]
    quantity = shear.model_copy(update={"checks": shear.checks[:1], **change})
    found, sentence, reasons = phrases.verdict(record.model_copy(update={"quantities": {"shear": quantity}}))
    assert found == tone
    assert words in " ".join([sentence, *reasons])
