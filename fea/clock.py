"""Where a run's time goes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """A stopwatch for each stage of a study. `with clock("solve"):` adds its wall time to `seconds`."""

    def __init__(self) -> None:
        self.seconds = dict.fromkeys(("mesh", "assemble", "solve", "recover"), 0.0)

    @contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[stage] += time.perf_counter() - start
