"""`python -m dashboard.command`, for where the `irt` script is not on the path."""

from dashboard.command import main

if __name__ == "__main__":
    raise SystemExit(main())
