"""Runs a call in a child process that can be killed at a limit of time or memory."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from typing import Any

import psutil

from app.errors import LimitError
from app.services.jobs.fallback import Fallback

_TICK_SECONDS = 0.05
_WAIT_FOR_WARM_SECONDS = 0.5
_DYING_SECONDS = 10

Watch = Callable[[str, float], None]
"""Called often with the stage and the seconds worked. It stops the work by raising."""


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]
    """A module-level function whose first argument takes progress."""
    arguments: tuple[Any, ...]
    seconds: float | None = None


class ChildFailedError(Exception):
    """The child crashed, or its function has a defect."""


class ChildKilledError(ChildFailedError):
    """The child was killed from outside, most likely by the system for want of memory."""


class Child:
    """A long-lived process. It keeps its imports and compiled structures from call to call."""

    def __init__(self, *, warm: bool) -> None:
        self._connection, theirs = Pipe()
        with theirs:
            # -P keeps a folder named `app` in the working directory from shadowing ours.
            command = [sys.executable, "-P", "-m", "app.services.jobs.child", str(theirs.fileno())]
            self._process = subprocess.Popen(
                [*command, "warm"] if warm else command,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            )
        self._usage = psutil.Process(self._process.pid)
        self._ready = False
        self._fallback: Fallback | None = None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def ready(self) -> bool:
        return self._ready or self._connection.poll()

    def run(self, call: Call, seconds: float, megabytes: int, watch: Watch) -> Any:
        """The call's value. Unless the call ended by itself, the child is killed."""
        try:
            self._await_ready(watch)
            outcome, value = self._follow(call, seconds, megabytes, watch)
        except (EOFError, ConnectionError):
            raise self._failure() from None
        except BaseException as error:
            self.kill()
            if isinstance(error, LimitError) and self._fallback:
                return self._fallback(error)
            raise
        finally:
            self._fallback = None
        if outcome == "error":
            raise value
        if outcome == "defect":
            raise ChildFailedError(value)
        return value

    def kill(self) -> None:
        """With whatever it has started."""
        with self._process, self._connection:
            if self.alive:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)

    def _failure(self) -> ChildFailedError:
        # It closes the connection a moment before it has a status.
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_DYING_SECONDS)
        status = self._process.poll()
        self.kill()
        kind = ChildKilledError if status == -signal.SIGKILL else ChildFailedError
        return kind(f"The child ended with status {status}.")

    def _await_ready(self, watch: Watch) -> None:
        while not self._ready:
            if self._connection.poll(_TICK_SECONDS):
                self._connection.recv()
                self._ready = True
            else:
                watch("Starting", 0)

    def _follow(self, call: Call, seconds: float, megabytes: int, watch: Watch) -> tuple[str, Any]:
        self._connection.send((call.function, call.arguments, seconds))
        started, stage = time.monotonic(), "Working"
        while True:
            outcome, value = "", None
            if self._connection.poll(_TICK_SECONDS):
                outcome, value = self._connection.recv()
            if outcome in ("value", "error", "defect"):
                return outcome, value
            if outcome == "fallback":
                self._fallback = value
            else:
                stage = value or stage
            elapsed = time.monotonic() - started
            if elapsed > seconds:
                raise LimitError(f"The work was stopped at its time limit of {seconds:g} seconds.")
            if outcome == "memory" or self.megabytes > megabytes:
                raise LimitError(f"The work was stopped at its memory limit of {megabytes} MB.")
            watch(stage, elapsed)

    @property
    def megabytes(self) -> float:
        """Resident memory. Libraries reserve far more address space than they use."""
        with suppress(psutil.NoSuchProcess):
            return self._usage.memory_info().rss / 2**20
        return 0


class Children:
    """A pool that keeps a spare child warm, so that the next job need not wait for imports."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._idle: list[Child] = [Child(warm=True)]
        self._busy = 0
        self._lock = threading.Condition()

    def keep_spare(self) -> None:
        with self._lock:
            if not self._idle and self._busy < self._most:
                self._idle.append(Child(warm=True))

    @contextmanager
    def borrow(self, megabytes: int) -> Iterator[Child]:
        child = self._take()
        try:
            yield child
        finally:
            # What one job leaves in memory must not count against the limit of the next.
            if child.megabytes > megabytes / 2:
                child.kill()
            with self._lock:
                self._busy -= 1
                self._idle += [child] if child.alive else []
                self._lock.notify()
            self.keep_spare()

    def close(self) -> None:
        with self._lock:
            self._most = 0
            while self._idle:
                self._idle.pop().kill()

    def _take(self) -> Child:
        with self._lock:
            self._busy += 1
            for dead in [child for child in self._idle if not child.alive]:
                self._idle.remove(dead)
                dead.kill()
            if self._busy > 1 and not any(child.ready for child in self._idle):
                # A quick job frees its child sooner than a new one has its imports.
                self._idle = self._idle or [Child(warm=True)]
                self._lock.wait(_WAIT_FOR_WARM_SECONDS)
            # The last one used comes first: it is likely to hold the compiled structure.
            self._idle.sort(key=lambda child: child.ready)
            return self._idle.pop() if self._idle else Child(warm=True)
