"""`ef repl`"""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Final

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, InMemoryHistory

from efcore import __version__
from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.loading import load, report_diagnostics, report_errors
from efcore.cli.reporting import attempt, print_attempt, print_json
from efcore.cli.streams import while_read
from efcore.cli.terminal import complain, harmless, is_terminal, tell
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.tables import text_table
from efcore.frontend.analysis.names import describe_symbol
from efcore.frontend.cache import user_folder
from efcore.frontend.source import EXTENSIONS
from efcore.machines.strategies import STRATEGIES, Strategy, UnknownStrategyError, parse_strategy

_COMMANDS: Final = {
    ":strategy": ("[NAME]", "show or change the strategy"),
    ":load": ("FILE", "load a file, dropping what was defined here"),
    ":reload": ("", "read the file and its imports again"),
    ":doc": ("NAME", "show a name's parameters and doc comment"),
    ":help": ("", "show this list"),
    ":quit": ("", "leave (so does Ctrl-D)"),
}
_WORD: Final = re.compile(r"^:\w*$|[\w']*$")


def execute(arguments: Namespace) -> int:
    repl = _Repl(arguments)
    read = _terminal_reader(repl) if sys.stdin.isatty() and is_terminal(sys.stdout) else _read_line
    with while_read(), suppress(EOFError):
        while True:
            try:
                repl.enter(read().strip())
            except KeyboardInterrupt:
                tell("interrupted")
            except (status.UsageError, UnknownStrategyError) as error:
                complain(str(error))
    return status.DONE


def _read_line() -> str:
    line = sys.stdin.buffer.readline().decode("utf-8-sig", "replace")
    if not line:
        raise EOFError
    return line


def _terminal_reader(repl: "_Repl") -> Callable[[], str]:
    tell(f"Ef {__version__}. Type an expression or a definition, or :help.")
    folder = user_folder()
    history = FileHistory(os.path.join(folder, "history")) if folder else InMemoryHistory()
    prompt = PromptSession[str](history=history, completer=repl, complete_while_typing=False)
    return lambda: prompt.prompt(f"{repl.strategy}> ")


class _Repl(Completer):
    def __init__(self, arguments: Namespace) -> None:
        if arguments.file == "-":
            raise status.UsageError("standard input is for the prompt, so FILE cannot be -")
        self._arguments = arguments
        self._chosen: Strategy | None = arguments.strategy
        self._entered: list[tuple[list[str], str]] = []
        self._load(arguments.file)

    @property
    def strategy(self) -> Strategy:
        return self._loaded.strategy(self._chosen)

    def enter(self, line: str) -> None:
        if line.startswith(":"):
            word, _, rest = line.partition(" ")
            self._command(word, rest.strip())
        elif line and not line.startswith("--") and not self._define(line):
            self._evaluate(line)

    def _load(self, file: str | None) -> None:
        self._loaded, self._file = load(file, self._arguments.haskell), file
        report_errors(self._loaded)
        self._session = self._loaded.extended("\n".join(text for _, text in self._entered))

    def _command(self, word: str, argument: str) -> None:
        # As in GHCi, any beginning of a command will do.
        name = next((each for each in _COMMANDS if each.startswith(word) and word != ":"), None)
        if name is None:
            raise status.UsageError(f"there is no command {word}: try :help")
        if not argument and _COMMANDS[name][0].isupper() and name != ":strategy":
            raise status.UsageError(f"{name} needs a {_COMMANDS[name][0]}")
        if name == ":quit":
            raise EOFError
        if name == ":strategy":
            self._chosen = parse_strategy(argument) if argument else self._chosen
            tell(f"the strategy is {self.strategy}")
        elif name in (":load", ":reload"):
            file = os.path.expanduser(argument.strip("\"'")) if name == ":load" else self._file
            load(file, self._arguments.haskell)  # so that a failure loses nothing
            self._entered = [] if name == ":load" else self._entered
            self._load(file)
            tell(f"loaded {file}" if file else "no file is loaded")
        elif name == ":doc":
            self._document(argument.strip("()`"))
        else:
            print(
                text_table([(f"{key} {use}", text) for key, (use, text) in _COMMANDS.items()], ())
            )

    def _document(self, name: str) -> None:
        symbol = self._session.module.symbols.get(name)
        found = symbol and describe_symbol(self._session.modules, symbol)
        if not found:
            raise status.UsageError(f"`{name}` is not defined")
        print(harmless(f"{found.heading}  -- {found.origin}\n{found.doc}".strip()))

    def _define(self, line: str) -> bool:
        """Whether the line is a declaration. It replaces any earlier one of the same name."""
        alone = self._session.extended(line).module
        if any(placed.is_query for placed in alone.units) or not (alone.exports or alone.imported):
            return False
        kept = [each for each in self._entered if alone.exports.keys().isdisjoint(each[0])]
        entered = [*kept, (list(alone.exports), line)]
        session = self._loaded.extended("\n".join(text for _, text in entered))
        if session.module.errors:
            report_diagnostics(session, session.module, session.module.errors)
        else:
            self._entered, self._session = entered, session
        return True

    def _evaluate(self, line: str) -> None:
        session, strategy, limits = self._session, self.strategy, limits_of(self._arguments)
        result = attempt(
            session, line, lambda goal, show: evaluate(goal.program, strategy, limits, show)
        )
        if self._arguments.json:
            print_json(result.to_json(session, str(strategy)))
        else:
            print_attempt(session, result, stats=True)

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        before = document.text_before_cursor
        command, space, rest = before.partition(" ")
        if space and len(command) > 1 and ":load".startswith(command):
            files = PathCompleter(
                file_filter=lambda path: path.endswith(EXTENSIONS) or os.path.isdir(path)
            )
            return files.get_completions(Document(rest), event)
        found = _WORD.search(before)
        word = found.group() if found else ""
        if space and len(command) > 1 and ":strategy".startswith(command):
            word, names = rest, [entry.example for entry in STRATEGIES]
        else:
            names = list(_COMMANDS if word.startswith(":") else self._session.module.symbols)
        return [Completion(name, -len(word)) for name in sorted(names) if name.startswith(word)]
