"""The `irt` command."""

import os
import sys
from collections.abc import Sequence

# The matrices are small: threads in linear algebra only compete with visitors and workers.
THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. The exit code is 0 for success, 1 for failure and 2 for wrong usage."""
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    from dashboard.command.arguments import run  # NumPy reads those variables on import

    try:
        code = run(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as in `irt inspect FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return code
