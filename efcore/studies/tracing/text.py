"""A frame as text."""

from collections import Counter

from efcore.evaluation.results import Json

_INDENT = " " * 8
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_THESIS_LABELS = {"atom": "# {label}", "primitive": "Δ {label}", "variable": "_{label}"}
_NESTING = 4


def frame_text(frame: Json, state: str | None = None) -> str:
    """The state, as Ef source unless another form is given, and then what happens to it."""
    lines = (frame["term"] if state is None else state).split("\n")
    if state is None and "control" in frame:
        lines += [f"control: {line}" for line in frame["control"].split("\n")]
        lines.append("stack: " + " : ".join([*(entry["text"] for entry in frame["stack"]), "ε"]))
    text = f"{frame['step']:>6}  " + f"\n{_INDENT}".join(lines)
    counts = "{beta:,} β, {delta:,} δ".format_map(frame["stats"])
    if frame["rule"] is not None:
        return f"{text}\n{_INDENT}  ↓ ({frame['rule']['name']})"
    if frame["status"] == "value":
        return f"{text}\n⇒ {frame['output']}  ({counts})"
    return f"{text}\n{frame['status']}: {frame['message']}  ({counts})"


def thesis_notation(frame: Json) -> str:
    """The heap as in section 4.1 of the thesis, with the stack above it.

    A node is its address (raised) and depth (lowered), its term in brackets, and a tag: ✓ if it has
    been evaluated and ✗ if not. A node that is written elsewhere is its address and `()`.
    """
    nodes = {node["id"]: node for node in frame["nodes"]}
    uses = Counter(edge["to"] for node in frame["nodes"] for edge in node["edges"])
    own_line = list(frame["roots"])
    written: set[int] = set()

    def write(node: Json, room: int) -> str:
        written.add(node["id"])
        parts = [_THESIS_LABELS.get(node["kind"], "").format_map(node) or node["label"]]
        parts += [mention(nodes[edge["to"]], room - 1) for edge in node["edges"]]
        tag = "✓" if node["state"] in ("evaluated", "blocked") else "✗"
        inside = node["name"] if node["folded"] else " ".join(parts + ["…"] * node["cut"])
        return f"{_address(node)}{str(node['depth']).translate(_LOWERED)}({inside}){tag}"

    def mention(node: Json, room: int) -> str:
        if node["kind"] == "atom" or node["folded"]:
            written.add(node["id"])
            return str(node["name"] if node["folded"] else node["label"])
        if room and uses[node["id"]] == 1 and node["id"] not in own_line:
            return write(node, room)
        own_line.append(node["id"])
        return f"{_address(node)}()"

    lines = []
    for line in (own_line, nodes):  # the first grows meanwhile; the second has what is cut off
        lines += [write(nodes[each], _NESTING) for each in line if each not in written]
    stack = [str(entry["node"] or entry["text"]) for entry in frame["stack"]]
    stack += ["…"] * (frame["stackDepth"] > len(stack))
    return f"stack: [{','.join(stack)}]\nheap:  " + "\n       ".join(lines)


def _address(node: Json) -> str:
    return str(node["id"]).translate(_RAISED)
