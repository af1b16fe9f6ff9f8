"""What passes between a worker and its parent: pickles, each after its length."""

import pickle
from typing import Final, Generic, Literal, NamedTuple, TypeVar

from efcore.evaluation.results import Progress

T_co = TypeVar("T_co", covariant=True)

HEADER_BYTES: Final = 4


class Context:
    """What a job is given. `kept` lasts until the worker ends, for jobs that follow each other."""

    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.spent = False
        self.kept: dict[str, object] = {}


class Job(Generic[T_co]):
    def run(self, context: Context) -> T_co:
        raise NotImplementedError


class Reply(NamedTuple):
    """`spent` says that a new worker would now be better than this one."""

    kind: Literal["progress", "done", "failed"]
    content: object
    spent: bool = False


def encode(message: object) -> bytes:
    body = pickle.dumps(message)
    return len(body).to_bytes(HEADER_BYTES) + body
