"""Finds every module that may use a name, without a deadline and without holding up requests."""

from collections.abc import Callable
from contextlib import suppress
from typing import Final, NamedTuple, TypeVar

from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.source import UnreadableSourceError, read_roughly
from efcore.library import is_library
from efserver.progress import showing_progress
from efserver.server import EfServer
from efserver.workspace.documents import Documents
from efserver.workspace.files import Files

T = TypeVar("T")

_QUIET_SECONDS: Final = 1.0
_MOST_NAMED: Final = 3


class Importers(NamedTuple):
    """The text of some `modules` is only guessed. `unreadable` has these too, and says why."""

    modules: list[Module]
    unreadable: dict[str, str]


async def with_importers(
    server: EfServer, uri: str, home: str, words: list[str], use: Callable[[Importers], Steps[T]]
) -> T:
    """What `use` makes of those that mention a word, all as they are at one moment.

    Raises an error if the document at `uri` changes first. The user is told of any file or folder
    that could not be searched.
    """
    documents, files, check = server.documents, Files(server.documents), server.expect_same(uri)

    def attempt() -> Steps[tuple[T, dict[str, str]]]:
        check()
        yield from documents.project.preparing(documents.key_of(uri))
        importers = yield from _importers(documents, [*files.keys], home, words)
        guessed = {each.key for each in importers.modules}
        missed = {key: why for key, why in importers.unreadable.items() if key not in guessed}
        return (yield from use(importers)), files.unlisted | missed

    async with showing_progress(server, f"Searching for {words[0]}", after=_QUIET_SECONDS):
        await server.pacer.run(files.find_all_around([home, documents.key_of(uri)]))
        server.notice_disk_changes()
        result, missed = await server.pacer.run(documents.project.undisturbed(attempt))
    if missed:
        named = [f"{documents.label_of(key)} ({why})" for key, why in missed.items()]
        rest = f", and {len(named) - _MOST_NAMED} more" * (len(named) > _MOST_NAMED)
        server.warn(f"`{words[0]}` was not looked for in {', '.join(named[:_MOST_NAMED])}{rest}")
    return result


def _importers(
    documents: Documents, keys: list[str], home: str, words: list[str]
) -> Steps[Importers]:
    found, is_standard = Importers([], {}), not home or is_library(home)
    for key in dict.fromkeys([*documents.open, *keys]):
        yield
        project, fault = documents.project, None
        try:
            text = documents.read(key)
        except UnreadableSourceError as error:
            fault, text = str(error), ""
            try:
                text = read_roughly(key)
                project = project.with_texts({key: text})
            except UnreadableSourceError:
                found.unreadable[key] = fault
        # Outside ASCII, one name has several spellings.
        may_see = key != home and (is_standard or "import" in text)
        if may_see and any(e in text or not e.isascii() for e in words):
            yield from project.preparing(key)
            if is_standard or home in project.reachable(key):
                with suppress(UnreadableSourceError):
                    found.modules.append(project.module(key))
                if fault:
                    found.unreadable[key] = fault
    return found
