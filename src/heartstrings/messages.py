"""How a command or a job ends: plain words on standard error, and an exit status."""

import os
import sys
import warnings
from collections.abc import Callable

from heartstrings.errors import InputError, describe

ERROR = "heartstrings: error: "


def guarded(action: Callable[[], int | None]) -> int:
    warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
    try:
        status = action() or 0
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError, MemoryError) as error:
        print(ERROR + describe(error), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return status
