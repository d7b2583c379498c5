"""Lets ``python -m crfteach`` stand for the ``crfteach`` command."""

from crfteach.cli import main

if __name__ == "__main__":
    main()
