"""Turns the arguments of `launch` into something to run, or else says what stands in the way."""

import os
import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import (
    EXPRESSION,
    Goal,
    GoalError,
    Location,
    Modules,
    expression_goal,
    unit_goal,
)
from efcore.frontend.analysis.module import Module
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.loading.project import Project
from efcore.frontend.source import UnreadableSourceError, canonical, read_regular_file
from efcore.machines.strategies import (
    DEFAULT_STRATEGY,
    Strategy,
    UnknownStrategyError,
    choose_strategy,
    parse_strategy,
)
from efserver.debugging.arguments import Arguments
from efserver.debugging.channel import RequestError

_DEFAULT_MEGABYTES: Final = 500
_URI: Final = re.compile(r"[a-z][a-z0-9+.-]+:", re.IGNORECASE)


class Launch(NamedTuple):
    """`warnings` are the static errors that the goal does not depend on."""

    program: str
    goal: Goal
    strategy: Strategy
    limits: Limits
    stop_on_entry: bool
    no_debug: bool
    warnings: list[str]


def key_of(path: str) -> str:
    """A document that has never been saved goes by its URI."""
    if "\0" in path:
        raise RequestError("a path cannot hold a NUL character")
    return path if _URI.match(path) else canonical(path)


def name_of(path: str) -> str:
    return os.path.basename(path).removeprefix("untitled:")


def place_of(location: Location) -> str:
    line, column = location.lines.position(location.start)
    if location.file == EXPRESSION:
        return f"`{location.lines.line_text(line).strip()}`, column {column + 1}"
    return f"{name_of(location.file)}:{line + 1}:{column + 1}"


def read_launch(arguments: Arguments, first_line: int) -> Launch:
    program = arguments.optional("program", str)
    if not program:
        raise RequestError("`program` is missing: give the path of the Ef file to debug")
    expression, line = arguments.optional("expression", str), arguments.optional("line", int)
    megabytes = arguments.optional("maxMemory", int)
    if megabytes is not None and megabytes < 1:
        raise RequestError(f"`maxMemory` must be 1 or more megabytes, but it is {megabytes}")
    modules = _load(program, arguments)
    module = modules[key_of(program)]
    try:
        if expression and expression.strip():
            goal = expression_goal(modules, module, expression.strip())
        else:
            goal = _goal_at(modules, module, None if line is None else line - first_line)
    except GoalError as error:
        raise RequestError(f"{place_of(error.location)}: {error}") from None
    errors = list(_errors(modules, goal))
    if fatal := [text for text, is_needed in errors if is_needed]:
        raise RequestError(fatal[0])
    return Launch(
        program if _URI.match(program) else os.path.abspath(program),
        goal,
        _strategy(arguments, module),
        Limits(timeout=None, max_memory=megabytes or _DEFAULT_MEGABYTES),
        bool(arguments.optional("stopOnEntry", bool)),
        bool(arguments.optional("noDebug", bool)),
        [text for text, _ in errors],
    )


def _load(program: str, arguments: Arguments) -> Modules:
    unsaved = arguments.part("texts")
    paths = arguments.optional("texts", dict) or {}
    texts = {key_of(path): unsaved.required(path, str) for path in paths}
    project = Project(lambda key: texts[key] if key in texts else read_regular_file(key))
    try:
        return project.with_imports(key_of(program))
    except UnreadableSourceError as error:
        raise RequestError(f"cannot read {program}: {error}") from None


def _goal_at(modules: Modules, module: Module, line: int | None) -> Goal:
    queries = [placed for placed in module.units if placed.is_query]
    line_of = module.lines.line_of
    here = [e for e in queries if line is not None and line_of(e.offset) <= line <= line_of(e.end)]
    main = [module.definitions["main"]] if "main" in module.definitions else []
    if chosen := here or main or (queries if len(queries) == 1 else []):
        return unit_goal(modules, module, chosen[0])
    if module.errors:
        raise RequestError(_described(module, module.errors[0]))
    if queries:
        raise RequestError(
            f"{name_of(module.key)} has {len(queries)} queries and no `main`: "
            "put the cursor on the query to debug, or give an `expression`"
        )
    raise RequestError(
        f"{name_of(module.key)} has no query and no `main`: add one, or give an `expression`"
    )


def _errors(modules: Modules, goal: Goal) -> Iterator[tuple[str, bool]]:
    """Each static error, and whether the goal may depend on it."""
    needed = {modules[key.module].defining(key.name).unit for key in goal.program.definitions}
    for module in modules.values():
        for error in module.errors:
            placed = module.unit_at(error.start)
            is_general = placed is None or error.code in ("import", "pragma")
            yield _described(module, error), is_general or bool(placed and placed.unit in needed)


def _described(module: Module, error: Diagnostic) -> str:
    return (
        f"{place_of(Location(module.key, module.lines, error.start, error.end))}: {error.message}"
    )


def _strategy(arguments: Arguments, module: Module) -> Strategy:
    default = arguments.optional("defaultStrategy", str) or DEFAULT_STRATEGY
    try:
        if name := arguments.optional("strategy", str):
            return parse_strategy(name)
        return choose_strategy(module.pragma and module.pragma.name, default)[0]
    except UnknownStrategyError as error:
        raise RequestError(str(error)) from None
