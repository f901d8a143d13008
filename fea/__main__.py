"""`python -m fea`: the same as the `fea` command."""

from fea.cli import main

main()
