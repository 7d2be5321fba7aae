"""The loop of a child process: take a call, run it, send back what came of it."""

import fcntl
import math
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from app.errors import AlphacutError
from app.services.jobs import fallback
from app.services.memory import collect_rarely, spare_loaded_objects

# A worker's long jobs give way to pages and short jobs. For any other child someone is waiting.
_NICENESS = 10
_SHORT_SECONDS = 2
_IS_LINUX = sys.platform == "linux"


def main(descriptor: int, warm: bool) -> None:
    collect_rarely()
    if warm and not _IS_LINUX:
        os.nice(_NICENESS)
    # Should the machine run out of memory, Linux is to kill this and not the server or database.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    connection = Connection(descriptor)
    if warm:
        from app.analysis.run import warm_up

        warm_up()
    spare_loaded_objects()
    connection.send(("ready", None))
    while True:
        function, arguments, seconds = connection.recv()
        # The parent keeps the time. This ends an orphan whose native code never yields.
        signal.alarm(min(math.ceil(seconds) + 10, 2**31 - 1))
        work = threading.Thread(target=_answer, args=(connection, function, arguments))
        work.start()
        if warm and _IS_LINUX:
            _give_way_if_long(work)
        work.join()
        signal.alarm(0)


def _answer(connection: Connection, function: Callable[..., Any], arguments: Sequence[Any]) -> None:
    fallback.sender.set(lambda offered: connection.send(("fallback", offered)))
    try:
        value = function(lambda stage: connection.send(("progress", stage)), *arguments)
        connection.send(("value", value))
    except AlphacutError as error:
        connection.send(("error", error))
    except MemoryError:
        connection.send(("memory", None))
    except BaseException:
        connection.send(("defect", traceback.format_exc()))


def _give_way_if_long(work: threading.Thread) -> None:
    """On Linux niceness is one thread's, so the next job starts at the usual priority again."""
    until = time.process_time() + _SHORT_SECONDS
    while work.is_alive() and time.process_time() < until:
        work.join(_SHORT_SECONDS / 4)
    if work.is_alive() and work.native_id:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, work.native_id, _NICENESS)
        _set_session_niceness(_NICENESS)
        work.join()
        _set_session_niceness(0)


def _set_session_niceness(niceness: int) -> None:
    """Linux may share the processors among sessions first, and this process has its own."""
    with suppress(OSError):
        Path("/proc/self/autogroup").write_text(str(niceness))


def _exit_with_parent() -> None:
    """The parent never writes to this pipe, and the system closes it however the parent ends."""
    pipe = sys.stdin.fileno()
    # On Linux the closing then sends SIGIO, which also ends native code that holds the GIL.
    with suppress(OSError):
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, fcntl.fcntl(pipe, fcntl.F_GETFL) | os.O_ASYNC)
    os.read(pipe, 1)
    os._exit(0)


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]), warm="warm" in sys.argv)
    except (EOFError, ConnectionError):
        os._exit(0)
