"""Edits to the top of a file: its pragmas and its imports."""

from efcore.core.constructors import prefix_form
from efcore.frontend.analysis.module import Module
from efcore.frontend.refactoring.edits import Edit
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import HASKELL_PRAGMA, is_constructor_name
from efcore.frontend.syntax.items import after_shebang
from efcore.machines.strategies import Strategy


def strategy_edit(module: Module, strategy: Strategy) -> Edit:
    if module.pragma is not None:
        return Edit(module.pragma.start, module.pragma.end, str(strategy))
    return first_line_edit(module, f"{{-# STRATEGY {strategy} #-}}")


def haskell_mode_edit(module: Module) -> Edit:
    return first_line_edit(module, HASKELL_PRAGMA)


def import_edit(module: Module, imported: str, name: str) -> Edit:
    """Puts the name in the module's import list if it has one, and otherwise imports it whole."""
    heading = [e for e in module.units if isinstance(e.unit.node, tree.Header | tree.Import)]
    for offset, unit, *_ in heading:
        node = unit.node
        if not isinstance(node, tree.Import) or node.is_qualified or node.is_hiding:
            continue
        if node.module.text == imported and node.entities and not is_constructor_name(name):
            end = offset + node.entities[-1].end
            return Edit(end, end, f", {prefix_form(name)}")
    lines, ending = module.lines, module.lines.line_ending
    items = [e for e in module.units if not isinstance(e.unit.node, tree.Header | tree.Import)]
    indent = " " * lines.position(items[0].offset)[1] if items else ""
    line = f"{indent}import {imported}"
    if heading:
        end = lines.line_end(heading[-1].end)
        return Edit(end, end, ending + line)
    last_pragma = module.text.rfind("#-}", 0, items[0].offset if items else None)
    if last_pragma < 0:
        return first_line_edit(module, line)
    return Edit(lines.line_end(last_pragma), lines.line_end(last_pragma), ending + line)


def first_line_edit(module: Module, text: str) -> Edit:
    ending, shebang = module.lines.line_ending, after_shebang(module.text)
    start = shebang or module.lines.starts[0]
    return Edit(start, start, ending + text if shebang else text + ending)
