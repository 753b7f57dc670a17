"""How a long solve says where it is, and learns that it is to stop."""

from contextvars import ContextVar
from dataclasses import dataclass
from threading import Event

from popsmith.core.errors import PopsmithError


class Interrupts:
    """Reaches the solves that are running, or start before it is renewed."""

    def __init__(self) -> None:
        self.current = Event()

    def interrupt(self) -> None:
        self.current.set()

    def renew(self) -> None:
        if self.current.is_set():
            self.current = Event()


@dataclass
class Task:
    """One piece of work on one thread."""

    stop: Event
    stage: str | None = None

    def check(self) -> None:
        if self.stop.is_set():
            raise PopsmithError("The solve was interrupted.")


current_task: ContextVar[Task | None] = ContextVar("current_task", default=None)


def progress(stage: str) -> None:
    """Call it in each round of a long loop. It raises if the work has been stopped."""
    if task := current_task.get():
        task.stage = stage
        task.check()
