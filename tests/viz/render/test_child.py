import os
import signal

import pytest

from fea.viz.render.child import Child, RenderError
from fea.viz.render.jobs import has_screen


def test_a_crash_is_an_error_in_the_caller():
    with Child() as child:
        os.kill(child._process.pid, signal.SIGABRT)
        child.submit(has_screen)
        with pytest.raises(RenderError, match="No picture could be drawn"):
            child.answer()
