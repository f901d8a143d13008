import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "own-parts.md"


def test_the_manuals_part_runs_as_a_script(tmp_path):
    (script,) = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "rod.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "rod.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    twist = 100e3 * 60 / (210e3 / 2.6 * math.pi * 20**4 / 32)
    assert float(done.stdout) == pytest.approx(twist, rel=0.005)
    assert f"{twist:.6f} rad" in script
