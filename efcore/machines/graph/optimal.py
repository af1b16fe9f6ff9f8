"""`optimal`: a substitution moves only if the body is blocked on its variable (section 4.7).

Swapping differs from Figures 5.13 and 5.14, which give wrong answers. docs/strategies.md explains
the repair. There and here, σ·τ is τ after σ has passed through it.
"""

from typing import Final

from efcore.machines.graph.complete import COPY_RULES, CompleteMachine
from efcore.machines.graph.nodes import (
    EVALUATED,
    RUNNING,
    SUBST,
    UNEVALUATED,
    VAR,
    Node,
    Substitution,
    follow,
)
from efcore.machines.interface import Rule

BLOCKED: Final = Rule(
    "subst blocked",
    "The body waits for another variable, so this substitution stays put and copies nothing.",
)
UNSWAP: Final = Rule("unsubst subst", "Two substitutions that changed places earlier change back.")
COLLECT: Final = Rule(
    "collect more",
    "The substitution below is in the way and cannot be swapped, so both are pushed down together.",
)


class OptimalMachine(CompleteMachine):
    def push_through(self, node: Node, body: Node, shared: Substitution) -> bool:
        waits_for = body.state
        if waits_for != EVALUATED and waits_for != shared.bind:
            if not self.take(BLOCKED):
                return False
            node.state = waits_for if waits_for < shared.bind else waits_for + shared.shift
            return True
        if body.kind != SUBST:
            return super().push_through(node, body, shared)
        if not self.take(self.rule_for(shared, _substitution_of(body))):
            return False
        wave = [shared]
        while body.kind == SUBST and not self.far_enough(wave, _substitution_of(body)):
            wave.append(_substitution_of(body))
            body = follow(body.a)
        self.weigh(len(wave))
        for index in range(len(wave) - 1, 0, -1):
            body = self.substitute(body, wave[index])
        site = node.site
        result = self.image(body, shared)
        if result is None:
            # In place, since memo-tables would keep every indirection to a fresh copy alive.
            node.site, node.a = body.site, body
            node.depth = body.depth + shared.shift
            self.push_into(node, body, shared)
        # A primitive's delta is charged to the call that completes it.
        if (charged := result or node).site is None and charged.kind < VAR:
            charged.site = site
        return result is None or self.link(node, result)

    def rule_for(self, upper: Substitution, lower: Substitution) -> Rule:
        if upper.bind < lower.bind:
            return COPY_RULES[SUBST]
        return COLLECT if self.undo(upper, lower) is None else UNSWAP

    def far_enough(self, wave: list[Substitution], lower: Substitution) -> bool:
        """Whether each member, from the innermost, can get past `lower`."""
        for member in reversed(wave):
            if member.bind < lower.bind:
                lower = self.pass_through(member, lower)
            elif self.undo(member, lower) is None:
                return False
        return True

    def image(self, original: Node, shared: Substitution) -> Node | None:
        """What the substitution makes of a node, if that needs no new copy."""
        if original.depth < shared.bind:
            return original
        if original.kind == VAR and original.depth == shared.bind:
            return follow(shared.argument)
        known = shared.recall(original)
        return None if known is None else follow(known)

    def substitute(self, original: Node, shared: Substitution) -> Node:
        """Push a substitution through one node."""
        copy = self.image(original, shared)
        if copy is None:
            depth = original.depth + shared.shift
            copy = Node(self.number(), SUBST, depth, shared, original.site, original, None, None)
            self.push_into(copy, original, shared)
            if copy.state == RUNNING:
                copy.state = UNEVALUATED
        return copy

    def push_into(self, copy: Node, original: Node, shared: Substitution) -> None:
        if original.kind == SUBST:
            self.swap(copy, original, shared)
        else:
            self.copy_over(copy, original, shared)

    def swap(self, copy: Node, original: Node, upper: Substitution) -> None:
        """`copy` is `upper` delayed on `original`, and stays so if the two cannot change places."""
        lower = _substitution_of(original)
        sinks: Substitution | None = upper
        if upper.bind < lower.bind:
            lower = self.pass_through(upper, lower)
        else:
            sinks = self.undo(upper, lower)
        if sinks is not None:
            self.count_copy(original.site, upper.site)
            upper.remember(original, copy)
            copy.payload = lower
            copy.a = self.delay(original.a, sinks, copy.depth - lower.shift)

    def pass_through(self, upper: Substitution, lower: Substitution) -> Substitution:
        """upper·lower: a substitution of its own, whose argument has had `upper` applied."""
        passed = upper.passed
        if passed is None:
            passed = upper.passed = {}
        result = passed.get(lower)
        if result is None:
            argument = follow(lower.argument)
            argument = follow(self.delay(argument, upper, argument.depth + upper.shift))
            bind = lower.bind + upper.shift
            result = passed[lower] = Substitution(
                lower.name, lower.site, bind, argument, lower.shift
            )
            result.by = upper
            result.base = lower
        return result

    def undo(self, upper: Substitution, lower: Substitution) -> Substitution | None:
        """undo(σ·τ, σ) = τ and undo(ρ·υ, ρ·σ) = ρ·undo(υ, σ). Anywhere else it is undefined."""
        # In a recursion these chains grow by a link each turn, so every answer is kept.
        asked: list[tuple[Substitution, Substitution]] = []
        while upper.by is not lower and upper.undone_by is not lower:
            upper_base, lower_base = upper.base, lower.base
            if upper.by is not lower.by or upper_base is None or lower_base is None:
                break
            asked.append((upper, lower))
            upper, lower = upper_base, lower_base
        result = (
            upper.base if upper.by is lower else upper.undone if upper.undone_by is lower else None
        )
        for upper, lower in reversed(asked):
            passer = upper.by
            assert passer is not None
            result = None if result is None else self.pass_through(passer, result)
            upper.undone_by = lower
            upper.undone = result
        return result


def _substitution_of(node: Node) -> Substitution:
    shared = node.payload
    assert isinstance(shared, Substitution)
    return shared
