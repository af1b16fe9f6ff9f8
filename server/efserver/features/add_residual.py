"""Puts the residual of a selection into its file, as a definition."""

import asyncio

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.evaluation.results import Json, Outcome
from efcore.frontend.analysis.goals import Goal, GoalError, Modules
from efcore.frontend.refactoring.residuals import definition_edit, fresh_name
from efcore.workers.jobs import Specialize
from efserver.editing import (
    EditError,
    apply_edit,
    check_editable,
    check_takes_edits,
    workspace_edit,
)
from efserver.features.evaluate import run_now
from efserver.features.specialize import subject_of
from efserver.progress import showing_progress
from efserver.server import EfServer
from efserver.targets import read_target
from efserver.wire.parameters import Parameters
from efserver.wire.presentation import stop_lines

_CHANGED = "the program has changed in the meantime. Specialize it again"


def register(server: EfServer) -> None:
    server.on_command("addResidual", _add_or_refuse)


async def _add_or_refuse(server: EfServer, parameters: Parameters) -> Json | None:
    adding = asyncio.ensure_future(_add(server, parameters))
    try:
        await asyncio.wait([adding])
    finally:
        adding.cancel()
    try:
        return None if adding.cancelled() else adding.result()
    except (GoalError, EditError) as error:
        server.tell(text := f"The residual was not added: {error}.", types.MessageType.Warning)
        return {"name": None, "text": text}


async def _add(server: EfServer, parameters: Parameters) -> Json:
    uri, target = parameters.uri(), read_target(server, parameters)
    check_takes_edits(server)
    check_editable(server, target.modules[target.selection.file])
    version = server.documents.version_of(target.selection.file)
    if version is not None and parameters.get("version", int, version) != version:
        raise EditError(_CHANGED)
    goal = target.goal(symbolic=True)
    name, outcome = await _specialized(server, goal, parameters)
    if outcome.status != "value":
        raise EditError(outcome.message or "")
    if _texts(server.modules(uri)[0]) != _texts(goal.modules):
        raise EditError(_CHANGED)
    edit = definition_edit(server.documents.project, goal, name, outcome.extras["definition"])
    if edit is None:
        raise EditError("it would not be a valid definition in this file")
    await apply_edit(server, f"Add {name}", workspace_edit(server, {goal.module: [edit]}))
    call = " ".join([name, *[binder.name for binder in goal.parameters]])
    added = f"Added a definition. Write `{call}` where you want to use it."
    server.tell(text := " ".join([added, *stop_lines(goal, outcome)]))
    return {"name": name, "text": text}


async def _specialized(server: EfServer, goal: Goal, parameters: Parameters) -> tuple[str, Outcome]:
    subject, limits = subject_of(goal, parameters), server.settings.interactive
    subject.name = name = fresh_name(goal)
    title = f"Specializing {shorten(' '.join(goal.text.split()), 40)}"
    async with showing_progress(server, title) as progress:
        return name, await run_now(server, Specialize(subject, limits), limits, progress)


def _texts(modules: Modules) -> dict[str, str]:
    return {key: module.text for key, module in modules.items()}
