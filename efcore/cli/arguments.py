"""The command line's grammar and help. argparse is used because it loads in a few milliseconds."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from efcore import __version__
from efcore.evaluation.results import Limits
from efcore.machines.specializer import DEFAULT_UNFOLDING
from efcore.machines.strategies import STRATEGIES, Strategy, UnknownStrategyError, parse_strategy

Number = TypeVar("Number", int, float)
Declare = Callable[[argparse.ArgumentParser], None]

_COMMANDS: dict[str, tuple[str, tuple[str, ...], Declare]] = {}
_DESCRIPTION = "Ef is a small, untyped, lazy language whose evaluators count what they do."
_EXIT_STATUS = """\
exit status:
  0 done    1 an error in the program, or a failed check
  2 wrong usage or an unreadable file    3 a limit was reached"""


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="ef",
        description=_DESCRIPTION,
        epilog=f"Run `ef COMMAND --help` for a command's options.\n\n{_EXIT_STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and build")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")

    # Declaring them all would take a twentieth of a short run.
    for name in words[:1] if words and words[0] in _COMMANDS else _COMMANDS:
        summary, examples, declare = _COMMANDS[name]
        added = commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            epilog="examples:" + "".join(f"\n  ef {name} {example}" for example in examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        added.add_argument("--haskell", action="store_true", help="read every file in Haskell mode")
        declare(added)
    arguments = parser.parse_args(_attach_expressions(words))
    if arguments.command is None:
        parser.print_help(sys.stderr)
        parser.exit(2)
    return arguments


def _command(name: str, summary: str, *examples: str) -> Callable[[Declare], None]:
    def register(declare: Declare) -> None:
        _COMMANDS[name] = summary, examples, declare

    return register


@_command(
    "run",
    "evaluate a file's queries, else its main, or the expressions given",
    "primes.ef",
    "primes.ef -e 'take 5 primes' -s complete --stats",
    "-e 'sum [1..100]' --json",
)
def _run(parser: argparse.ArgumentParser) -> None:
    _file(parser)
    _expressions(parser, "evaluate this, afresh, in the file's scope (may be repeated)")
    _strategy(parser)
    parser.add_argument(
        "--stats", action="store_true", help="show counts (the default on a terminal)"
    )
    report = parser.add_mutually_exclusive_group()
    report.add_argument("--profile", action="store_true", help="show where the work goes")
    report.add_argument("--space", action="store_true", help="show what holds the heap, and leaks")
    parser.add_argument("--watch", action="store_true", help="run again whenever a file changes")
    _evaluating(parser)


@_command("check", "report static errors, warnings and wrong steps in proofs", "*.ef")
def _check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")


@_command("test", "check the `-- =>` expectations and the proofs", "*.ef", "primes.ef -s complete")
def _test(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    _strategy(parser)
    _evaluating(parser)


@_command("format", "lay out files in the standard style, in place", "*.ef", "*.ef --check", "-")
def _format(parser: argparse.ArgumentParser) -> None:
    text = "an Ef or Haskell file, or - to format standard input to standard output"
    parser.add_argument("files", nargs="+", metavar="FILE", help=text)
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a file would change"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


@_command(
    "compare",
    "run under several strategies at once, and tabulate the counts",
    "power.ef -e 'map (power 8) [1..9]'",
    "power.ef -s lazy -s complete --timeout 5",
)
def _compare(parser: argparse.ArgumentParser) -> None:
    _file(parser)
    _expressions(parser, "what to compare (default: each of the file's queries)")
    _strategy(parser, several=True)
    _evaluating(parser)


@_command(
    "specialize",
    "print the program that is left when all that can be done is",
    "power.ef -e 'power 2'",
)
def _specialize(parser: argparse.ArgumentParser) -> None:
    _file(parser)
    _expressions(parser, "what to specialize (default: each of the file's queries)")
    parser.add_argument(
        "--unfold",
        type=natural(int),
        default=DEFAULT_UNFOLDING,
        metavar="N",
        help="unfold at most N turns of a recursion under unknown tests whose known arguments"
        " neither repeat nor shrink (default: %(default)s)",
    )
    _evaluating(parser)


@_command(
    "steps",
    "derive the value as on a blackboard, one equation at a time",
    "-e 'foldl (+) 0 [1,2,3]'",
    "lists.ef -e 'take 3 fibs' -s name --format latex",
)
def _steps(parser: argparse.ArgumentParser) -> None:
    _file(parser)
    _expressions(parser, "what to derive (default: each of the file's queries)")
    _strategy(parser)
    parser.add_argument("--format", choices=("text", "markdown", "latex", "json"), default="text")
    parser.add_argument("--over-library", action="store_true", help="step over library calls")
    parser.add_argument("--count", type=natural(int), metavar="N", help="take at most N steps")
    _evaluating(parser)


@_command(
    "trace",
    "print the reduction, step by step",
    "power.ef -e 'power 2 7' -s complete --every-rule",
    "power.ef -e 'power 2 7' --format dot --from 10 --count 1 | dot -Tsvg > step.svg",
)
def _trace(parser: argparse.ArgumentParser) -> None:
    _file(parser)
    _expressions(parser, "what to trace (default: each of the file's queries)")
    _strategy(parser)
    parser.add_argument("--format", choices=("text", "json", "dot"), default="text")
    parser.add_argument(
        "--notation",
        choices=("ef", "thesis"),
        default="ef",
        help="text as Ef source, or with the thesis's addresses, depths and tags (default: ef)",
    )
    parser.add_argument("--every-rule", action="store_true", help="not only betas and deltas")
    parser.add_argument("--indirections", action="store_true", help="show indirection nodes")
    for flag, name, default, text in (
        ("--from", "first", 0, "begin at step N"),
        ("--count", "count", None, "print at most N frames"),
        ("--max-nodes", "max_nodes", 150, "cut each graph off at N nodes (default: %(default)s)"),
    ):
        parser.add_argument(
            flag, dest=name, type=natural(int), default=default, metavar="N", help=text
        )
    _evaluating(parser)


@_command(
    "improve",
    "test whether NEW ever takes more ticks than OLD, in many generated contexts",
    "lists.ef naive accumulating",
)
def _improve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("old", metavar="OLD", help="a definition's name, or any expression")
    parser.add_argument("new", metavar="NEW", help="the one that should be no worse")
    _evaluating(parser)


@_command("prove", "check a file's proofs in the tick algebra", "append.ef")
def _prove(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")
    parser.add_argument(
        "--timeout",
        type=natural(float),
        default=Limits().timeout,
        metavar="SECONDS",
        help="for each proof; 0 for none (default: %(default)g)",
    )


@_command("repl", "evaluate at an interactive prompt", "", "power.ef -s complete")
def _repl(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a file to load")
    _strategy(parser)
    _evaluating(parser)


def limits_of(arguments: argparse.Namespace) -> Limits:
    return Limits(
        arguments.max_steps,
        arguments.timeout or None,
        arguments.max_memory or None,
        arguments.max_output,
    )


def _attach_expressions(words: Sequence[str]) -> list[str]:
    """So that argparse does not take the expression in `-e '-x'` for an option."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("-e", "--expression") and word.startswith("-"):
            joined[-1] = f"--expression={word}"
        else:
            joined.append(word)
    return joined


def _file(parser: argparse.ArgumentParser) -> None:
    text = "an Ef or Haskell file, or - for standard input; may be left out with -e"
    parser.add_argument("file", nargs="?", metavar="FILE", help=text)


def _expressions(parser: argparse.ArgumentParser, text: str) -> None:
    parser.add_argument(
        "-e", "--expression", dest="expressions", action="append", metavar="EXPR", help=text
    )


def _strategy(parser: argparse.ArgumentParser, *, several: bool = False) -> None:
    text = "may be repeated; default: all" if several else "default: the file's pragma, else lazy"
    parser.add_argument(
        "-s",
        "--strategy",
        type=_read_strategy,
        action="append" if several else "store",
        help=f"how to evaluate ({text})",
    )
    lines = ["strategies:"]
    for entry in STRATEGIES:
        lines.append(f"  {entry.name + ':N' * bool(entry.processors):<15}{entry.summary}")
    for options in dict.fromkeys(entry.options for entry in STRATEGIES if entry.options):
        owners = ", ".join(entry.name for entry in STRATEGIES if entry.options == options)
        lines.append(f"\noptions, written after {owners}:")
        lines += [f"  +{option.name:<14}{option.summary}" for option in options]
    parser.epilog = "\n".join([*lines, "", parser.epilog or ""])


def _evaluating(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")
    default = Limits()
    group = parser.add_argument_group("limits, for each evaluation")
    for flag, kind, metavar, value, text in (
        ("--max-steps", int, "N", None, "stop after N steps (default: any number)"),
        (
            "--timeout",
            float,
            "SECONDS",
            default.timeout,
            "of processor time; 0 for none (default: %(default)g)",
        ),
        ("--max-memory", float, "MB", default.max_memory, "0 for none (default: %(default)g)"),
        (
            "--max-output",
            int,
            "N",
            default.max_output,
            "characters of a value (default: %(default)s)",
        ),
    ):
        group.add_argument(flag, type=natural(kind), metavar=metavar, default=value, help=text)


def natural(kind: Callable[[str], Number]) -> Callable[[str], Number]:
    def read(text: str) -> Number:
        try:
            number = kind(text)
        except ValueError:
            number = kind("-1")
        if not 0 <= number < math.inf:
            what = "a whole number" if kind is int else "a number"
            raise argparse.ArgumentTypeError(f"expected {what} that is not negative, got {text!r}")
        return number

    return read


def _read_strategy(text: str) -> Strategy:
    try:
        return parse_strategy(text)
    except UnknownStrategyError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from efcore.machines import describe_build
        from efcore.machines.native import describe_native

        print(f"ef {__version__} ({describe_build()})")
        print(describe_native())
        parser.exit()
