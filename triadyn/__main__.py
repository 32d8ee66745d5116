"""Let ``python -m triadyn`` run the command line."""

from triadyn.cli import main

if __name__ == "__main__":
    main()
