"""`python -m syssim` is the `syssim` command."""

from syssim.cli import main

if __name__ == "__main__":
    main()
