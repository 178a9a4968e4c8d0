"""`python -m nmlib` is the `nmlib` command."""

from nmlib.cli import main

if __name__ == "__main__":
    main(prog_name="nmlib")
