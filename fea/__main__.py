"""The entry point of the `fea` command, and of `python -m fea`."""

import os
import sys

from fea.runtime.process_state import raise_gc_threshold


def main() -> None:
    """Prepare the process before any library loads, and then run the command."""
    raise_gc_threshold()
    # A study limits BLAS to one thread anyway, and its idle threads spin for a while after they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # the search reads every installed package
    if sys.argv[1:2] in (["run"], ["edit"]):
        from fea.cad.worker import start_early

        start_early()
    from fea.cli import main as command

    command()


if __name__ == "__main__":
    main()
