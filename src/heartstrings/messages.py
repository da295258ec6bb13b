"""How a command or a job ends: plain words on standard error, and an exit status."""

import contextlib
import os
import sys
import warnings
from collections.abc import Callable, Iterator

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


def run_script(step: Callable[..., None], *first: str) -> None:
    """Call a step of the workflow with a script's arguments, given the types that it declares."""
    from pydantic import validate_call

    sys.exit(guarded(lambda: validate_call(step)(*first, *sys.argv[1:])))


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The list is filled when the block ends."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield texts
    texts += dict.fromkeys(str(w.message) for w in caught if w.category is UserWarning)
