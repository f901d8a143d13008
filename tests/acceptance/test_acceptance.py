"""Case files whose answers were computed independently. See acceptance/expected.toml."""

import tomllib
from pathlib import Path

import pytest

import fea

FOLDER = Path(__file__).parent
SLOW = {
    "tube",
    "keyed",
    "wheel",
    "crowned",
    "shoulder-tension",
    "shoulder-torsion",
    "partial-slip",
    "pushed-ball",
    "load-cases",
}
TRIALS = [
    pytest.param(trial, id=f"{topic}.{name}", marks=[pytest.mark.heavy] * (name in SLOW))
    for topic, table in tomllib.loads((FOLDER / "expected.toml").read_text(encoding="utf-8")).items()
    for name, trial in table.items()
]


@pytest.mark.parametrize("trial", TRIALS)
def test_the_answer_is_the_reference(trial, tmp_path):
    text = (FOLDER / trial["case"]).read_text(encoding="utf-8")
    for old, new in trial.get("replace", []):
        assert old in text
        text = text.replace(old, new)
    (file := tmp_path / "case.toml").write_bytes(text.encode(trial.get("encoding", "utf-8")))
    if "refused" in trial:
        with pytest.raises(fea.InputError, match=trial["refused"]):
            fea.run(fea.load_case(file))
        return
    quantities = fea.run(fea.load_case(file)).quantities
    for name, wanted in trial["values"].items():
        found = quantities[name]
        assert found.status == ("singular" if wanted == "singular" else "converged"), name
        if wanted != "singular":
            reference, allowed, known_to = wanted
            miss, percent = abs(found.value - reference), abs(reference) / 100
            assert miss <= allowed * percent, name
            assert miss <= found.error + known_to * percent, name
