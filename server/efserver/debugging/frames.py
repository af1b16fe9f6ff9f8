"""Gives the links of the chain of demand their names in the source."""

from typing import NamedTuple

from efcore.core.terms import Site
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.phrasing import one_line
from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.syntax import tree
from efcore.studies.debugging.demands import Demand, Variables
from efcore.studies.stepping.forms import Operate, Thing
from efserver.debugging.console import Surroundings, surroundings_at


class Frame(NamedTuple):
    """`others` are the values that it works on and that have no name."""

    around: Surroundings
    others: list[tuple[str, Thing]]

    @property
    def values(self) -> list[tuple[str, Thing]]:
        named = [(binder.name, thing) for binder, thing in self.around.known.items()]
        return named + self.others


def with_variables(goal: Goal, scope: Site | None, variables: Variables) -> Surroundings:
    """One that the compiler made has no binder, and is left out."""
    around = surroundings_at(goal, scope)
    scopes = around.scope.chain() if around.scope else ()
    binders = {(e.start, e.name): e for each in scopes for e in each.binders.values()}
    for variable, thing in variables.items():
        if variable.site and (binder := binders.get((variable.site.start, variable.name))):
            around.known[binder] = thing
    return around


def frame_of(goal: Goal, demand: Demand) -> Frame:
    around = with_variables(goal, demand.scope, demand.variables)
    others = [(f"argument {index + 1}", thing) for index, thing in enumerate(demand.arguments)]
    if demand.operation is None or demand.site is None:
        return Frame(around, others)
    written = _written_operands(goal, demand.site, demand.operation)
    if written is None:
        operands = enumerate(demand.operation.operands)
        return Frame(around, [(f"operand {index + 1}", thing) for index, thing in operands])
    for node, thing in zip(written, demand.operation.operands, strict=True):
        name = node.text if isinstance(node, tree.Name) else ""
        binder: Binder | None = around.scope.find(name) if around.scope else None
        if binder is not None:
            around.known.setdefault(binder, thing)
        elif not isinstance(node, tree.Literal):
            site = demand.site._replace(start=node.start, end=node.end)
            others.append((one_line(goal.text_at(site)), thing))
    return Frame(around, others)


def _written_operands(goal: Goal, site: Site, operation: Operate) -> list[tree.Node] | None:
    """Only if the source names the very primitive, since a function might swap or add some."""
    if site.unit == goal.key:
        root = goal.unit.node if goal.unit else goal.node
    else:
        root = goal.modules[site.unit.module].defining(site.unit.name).unit.node
    for node in tree.walk(root) if root else ():
        if (node.start, node.end) != (site.start, site.end):
            continue
        if isinstance(node, tree.If):
            name, operands = "if", [node.condition, node.consequent, node.alternative]
        elif isinstance(node, tree.Infix):
            name, operands = node.operator.text, [node.left, node.right]
        elif isinstance(node, tree.Apply) and isinstance(node.function, tree.Name):
            name, operands = node.function.text, node.arguments
        else:
            continue
        if name == operation.name and len(operands) == len(operation.operands):
            return operands
    return None
