"""What the command changes in its own process."""

from own_part import python

DEFERRED = """
import sys
from fea.process_state import defer_numpy_tools

defer_numpy_tools()
from numpy import *
print("unittest" in sys.modules, "numpy.f2py.f2py2e" in sys.modules)
from numpy.testing import assert_allclose
assert_allclose(1.0, 1.0)
print("unittest" in sys.modules)
"""


def test_numpy_s_tools_load_only_when_they_are_used(tmp_path):
    assert python(DEFERRED, tmp_path).stdout.split() == ["False", "False", "True"]
