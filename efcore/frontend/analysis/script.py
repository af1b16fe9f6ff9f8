"""Gathers what showing a run needs from the source: its equations, and how names are written."""

from collections.abc import Iterator

from efcore.core.fixities import PRIMITIVE_FIXITIES
from efcore.core.limits import deep_recursion
from efcore.core.phrases import (
    SUBJECT,
    Local,
    Passage,
    PassageKind,
    Phrase,
    Result,
    Script,
    Syntax,
    Word,
)
from efcore.core.terms import Key, Site
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.lower import is_tick
from efcore.frontend.analysis.phrasing import Phrasing, one_line
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.source import layout_column
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import tokenize
from efcore.library import is_library


def script_of(goal: Goal) -> Script:
    script = Script({}, {}, _words(goal), {})
    script.library_words = {
        k.name: word for k, word in script.words.items() if is_library(k.module)
    }
    units = [goal.modules[key.module].defining(key.name).unit for key in goal.program.definitions]
    sources = [
        (unit.key, unit.text, unit.node) for unit in dict.fromkeys([*units, goal.unit]) if unit
    ]
    if goal.node is not None:
        sources.append((goal.key, goal.location.lines.text[goal.origin :], goal.node))
    with deep_recursion():
        for key, text, root in sources:
            reader = _UnitReader(key, text, root)
            tuples = [node for node in tree.walk(root) if isinstance(node, tree.Tuple)]
            script.tuples.update([Site(key, node.start, node.end) for node in tuples])
            script.passages |= {passage.site: passage for passage in reader.passages()}
    for key, unit in zip(goal.program.definitions, units, strict=True):
        if symbol := goal.modules[key.module].exports.get(key.name):
            script.fixities[key] = symbol.fixity
        if unit.is_constant:
            script.constants[key] = _UnitReader(unit.key, unit.text, unit.node).constant()
    script.fixities |= {Key("", name): fixity for name, fixity in PRIMITIVE_FIXITIES.items()}
    return script


def _words(goal: Goal) -> dict[Key, Word]:
    """A name without a qualifier is preferred."""
    words: dict[Key, Word] = {}
    for name, symbol in sorted(goal.module.symbols.items(), key=lambda each: -len(each[0])):
        if not (goal.scope and goal.scope.find(name)):
            words[symbol.key] = Word(name, symbol.fixity)
    return words


def _is_list(pattern: tree.Node) -> bool:
    if isinstance(pattern, tree.As | tree.Bang):
        return _is_list(pattern.pattern)
    if isinstance(pattern, tree.Bracket):
        return _is_list(pattern.inner)
    is_cons = isinstance(pattern, tree.Infix) and pattern.operator.text == ":"
    return is_cons or isinstance(pattern, tree.List)


class _UnitReader:
    def __init__(self, key: Key, text: str, root: tree.Node) -> None:
        self._key = key
        self._text = text
        self._root = root

    def constant(self) -> Result:
        root = self._root
        body = (
            root.clauses[0].body if isinstance(root, tree.Function) else getattr(root, "body", root)
        )
        end = body.body.end if isinstance(body, tree.Where) else root.end
        site = Site(self._key, root.start, end)
        return Result(site, site, self._quoted(root.start, end))

    def passages(self) -> Iterator[Passage]:
        for node in tree.walk(self._root):
            match node:
                case tree.Function() if node.clauses[0].patterns:
                    yield self._function(node)
                case tree.Lambda():
                    yield self._passage("lambda", node, len(node.parameters), [node])
                case tree.LambdaCase():
                    yield self._passage("lambda", node, 1, node.clauses)
                case tree.Case():
                    yield self._case(node)
                case tree.Record():
                    yield self._passage("field", node, 0, [])
                case tree.RightSection():
                    yield Passage("section", self._site(node), "", 1, Syntax([]))
                case tree.TupleConstructor():
                    yield self._passage("constructor", node, node.size - len(node.items), [])
                case tree.Comprehension():
                    yield from self._generators(node)
                case tree.Name() if is_tick(node):
                    site = self._site(node)
                    result = Result(site, site, "tick e = ✓e")
                    yield Passage("lambda", site, "", 1, Word(node.text), [result])
                case tree.Name(target=Symbol() as symbol) if isinstance(self._root, tree.Data):
                    kind: PassageKind = "field" if symbol.kind == "field" else "constructor"
                    word = Word(node.text, symbol.fixity)
                    yield Passage(kind, self._site(node), node.text, symbol.arity, word)

    def _site(self, node: tree.Node) -> Site:
        return Site(self._key, node.start, node.end)

    def _quoted(self, start: int, end: int) -> str:
        """On one line, with a semicolon where the layout had one."""
        text = self._text
        if "\n" not in text[start:end]:
            return one_line(text[start:end]).strip()
        pieces, blocks, position, opens = [], [], start, False
        for token in tokenize(text[start:end]):
            at = start + token.start
            column = layout_column(text, at)
            if token.kind != "comment":
                if opens:
                    blocks.append(column)
                elif column in blocks and not text[text.rfind("\n", 0, at) + 1 : at].strip():
                    pieces.append(one_line(text[position:at]).strip())
                    position = at
                opens = text[at : start + token.end] in ("do", "of", "let", "where")
        return "; ".join([*pieces, one_line(text[position:end]).strip()])

    def _passage(
        self,
        kind: PassageKind,
        node: tree.Node,
        arity: int,
        clauses: list[tree.Clause] | list[tree.Lambda],
        written: tuple[Phrasing, Phrase] | None = None,
    ) -> Passage:
        phrasing = written[0] if written else Phrasing(self._text)
        phrase = written[1] if written else phrasing.phrase(node)
        passage = Passage(kind, self._site(node), "", arity, phrase)
        passage.free = [
            variable
            for variable, binder in phrasing.mentioned.items()
            if not node.start <= binder.start < node.end
        ]
        plumbing = passage.plumbing
        for clause in clauses:
            body = clause.body
            if isinstance(body, tree.Where):
                plumbing[self._site(body)] = ""
                body = body.body
            if not isinstance(body, tree.Guards):
                site = Site(self._key, clause.start, body.end)
                passage.results.append(Result(site, self._site(body), self._quoted(*site[1:])))
                continue
            left = self._quoted(clause.start, body.start)
            for guard in body.guards:
                plumbing.update(self._tests(guard.qualifiers))
                text = f"{left} {self._quoted(guard.start, guard.end)}"
                passage.results.append(Result(self._site(guard), self._site(guard.body), text))
        return passage

    def _tests(self, qualifiers: list[tree.Node]) -> Iterator[tuple[Site, str]]:
        for each in qualifiers:
            is_condition = not isinstance(each, tree.Generator | tree.Locals)
            site = Site(self._key, each.start, each.start if is_condition else each.end)
            yield site, self._quoted(each.start, each.end)

    def _function(self, node: tree.Function) -> Passage:
        passage = self._passage("function", node, len(node.clauses[0].patterns), node.clauses)
        passage.site, passage.name, target = self._site(node.name), node.name.text, node.name.target
        columns = enumerate(zip(*[each.patterns for each in node.clauses], strict=False))
        passage.lists = [index for index, column in columns if any(map(_is_list, column))]
        if isinstance(target, Binder):
            passage.itself = target.variable
        else:
            passage.key = Key(self._key.module, node.name.text)
        return passage

    def _case(self, node: tree.Case) -> Passage:
        phrasing = Phrasing(self._text)
        subject, phrase = phrasing.phrase(node.subject), phrasing.case(node, Local(SUBJECT))
        passage = self._passage("case", node, 0, node.clauses, (phrasing, phrase))
        passage.subject = subject
        return passage

    def _generators(self, node: tree.Comprehension) -> Iterator[Passage]:
        for index, generator in enumerate(node.qualifiers):
            if isinstance(generator, tree.Generator):
                phrasing = Phrasing(self._text)
                phrase = phrasing.generators(node, index, Local(SUBJECT))
                later = node.qualifiers[index + 1 :]
                tests = [each for each in later if not isinstance(each, tree.Generator)]
                yield Passage(
                    "generator",
                    self._site(generator),
                    "",
                    1,
                    phrase,
                    [
                        Result(
                            self._site(node), self._site(node), self._quoted(node.start, node.end)
                        )
                    ],
                    dict(self._tests(tests)),
                    [
                        v
                        for v, e in phrasing.mentioned.items()
                        if not node.start <= e.start < node.end
                        or node.element.end <= e.start < generator.start
                    ],
                )
