"""The one table of strategies, from which the command line, server and extension get them."""

from typing import Final, Literal, NamedTuple

Family = Literal["graph", "calculus", "sestoft"]

DEFAULT_STRATEGY: Final = "lazy"
MAX_PROCESSORS: Final = 1024


class Option(NamedTuple):
    """Written after a strategy's name, as in `hnf+dynamic`. One of each `group` may be chosen."""

    name: str
    group: str
    summary: str


class Entry(NamedTuple):
    name: str
    family: Family
    summary: str
    options: tuple[Option, ...] = ()
    processors: int | None = None  # how many a parallel strategy has, unless told
    needs_loops: bool = False  # it reduces under lambdas, so the library runs as in `core/loops.py`

    @property
    def example(self) -> str:
        return f"{self.name}:{self.processors}" if self.processors else self.name


class Strategy(NamedTuple):
    entry: Entry
    processors: int = 1
    options: tuple[str, ...] = ()

    def __str__(self) -> str:
        count = f":{self.processors}" if self.entry.processors else ""
        return "+".join([self.entry.name + count, *self.options])


class UnknownStrategyError(ValueError):
    pass


_DYNAMIC: Final = Option("dynamic", "floating", "Apply full laziness before each beta")
_WEAK: Final = (
    Option("cycle", "recursion", "Recursion ties a cycle (the default)"),
    Option("unfold", "recursion", "Recursion unrolls a copy"),
    Option("collect", "trimming", "Drop unused entries in steps of their own"),
    Option("trim", "trimming", "Trim every environment as it is made"),
    Option("trim-n", "trimming", "Trim only the environments that have to wait"),
)

STRATEGIES: Final = (
    Entry("lazy", "graph", "Call by need: each argument is evaluated at most once"),
    Entry("full", "graph", "Also shares whatever does not mention a function's parameter"),
    Entry(
        "hnf",
        "graph",
        "Reduces a function's head, in place, before applying it",
        (_DYNAMIC,),
        needs_loops=True,
    ),
    Entry(
        "complete", "graph", "Shares whatever does not need a parameter's value", needs_loops=True
    ),
    Entry("optimal", "graph", "Shares every beta that can be shared", needs_loops=True),
    Entry("name", "calculus", "Call by name: an argument is evaluated each time it is used", _WEAK),
    Entry("value", "calculus", "Call by value: an argument is evaluated before the call", _WEAK),
    Entry(
        "need-env", "calculus", "Call by need, copying a variable's value once it has one", _WEAK
    ),
    Entry("need-graph", "calculus", "Call by need, sharing a variable's address", _WEAK),
    Entry("spine", "calculus", "N processors, the spare ones evaluating what is bound", _WEAK, 4),
    Entry(
        "speculative", "calculus", "N processors, the spare ones evaluating any argument", _WEAK, 4
    ),
    Entry("sestoft", "sestoft", "Sestoft's machine for call by need, which counts ticks"),
)
_BY_NAME: Final = {entry.name: entry for entry in STRATEGIES}


def parse_strategy(text: str) -> Strategy:
    head, *options = text.split("+")
    name, colon, count = head.partition(":")
    entry = _BY_NAME.get(name)
    if entry is None or (colon and not entry.processors):
        names = ", ".join(each.name + ":N" * bool(each.processors) for each in STRATEGIES)
        raise UnknownStrategyError(f"there is no strategy `{head}`: choose from {names}")
    if colon and not (count.isdecimal() and len(count) < 6 and 1 <= int(count) <= MAX_PROCESSORS):
        raise UnknownStrategyError(f"`{name}:N` needs an N from 1 to {MAX_PROCESSORS}")
    chosen = [option for option in entry.options if option.name in options]
    for option in options:
        if option not in [each.name for each in chosen]:
            offered = ", ".join("+" + each.name for each in entry.options) or "none"
            raise UnknownStrategyError(f"`{name}` has no option `{option}`: it has {offered}")
    if len({option.group for option in chosen}) < len(chosen):
        raise UnknownStrategyError(f"the options in `{text}` exclude each other")
    processors = int(count) if colon else entry.processors or 1
    return Strategy(entry, processors, tuple(option.name for option in chosen))


def choose_strategy(pragma: str | None, default: str) -> tuple[Strategy, bool]:
    """The strategy for a file, and whether its pragma chose it. A bad pragma has a diagnostic."""
    try:
        return parse_strategy(pragma or ""), True
    except UnknownStrategyError:
        return parse_strategy(default), False


def with_trimming(strategy: Strategy) -> Strategy:
    trimmers = [option.name for option in _WEAK if option.group == "trimming"]
    others = [option for option in strategy.options if option not in trimmers]
    return strategy._replace(options=(*others, "trim"))


def every_strategy() -> list[Strategy]:
    return [parse_strategy(entry.name) for entry in STRATEGIES]
