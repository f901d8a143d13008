"""Child processes end with their parent, and Ctrl-C is for the parent alone."""

import os
import subprocess
import sys

import pytest

from fea.runtime.processes import end_with_children, start_module, while_alive


def test_a_process_is_followed_until_it_has_gone():
    child = start_module("code", stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
    ticks = 0
    for ticks, _ in enumerate(while_alive(child.pid), 1):
        if ticks == 2:
            end_with_children(child)
    child.stdin.close()
    assert ticks == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not tell a process's group")
def test_a_child_is_outside_the_group_that_ctrl_c_reaches():
    with start_module("code", stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert os.getpgid(child.pid) != os.getpgid(0)
