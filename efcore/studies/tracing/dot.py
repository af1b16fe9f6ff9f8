"""A frame in Graphviz's DOT language."""

from efcore.evaluation.results import Json

_SHADES = ("white", "gray88", "gray76", "gray64", "gray56")
_SHAPES = {"substitution": "hexagon", "atom": "box", "closure": "box"}


def frame_dot(frame: Json) -> str:
    rule = frame["rule"]["name"] if frame["rule"] else frame["message"] or frame["output"]
    title = f"step {frame['step']}: {rule}"
    lines = [
        f"digraph step{frame['step']} {{",
        f"  graph [label={_quoted(title)}, labelloc=t, ordering=out]",
        '  node [fontname="monospace"]',
    ]
    for node in frame["nodes"]:
        lines.append(
            f"  n{node['id']} [{_attributes(node, is_redex=node['id'] == frame['redex'])}]"
        )
        for edge in node["edges"]:
            binds = node["kind"] == "substitution" and edge["role"] == "argument"
            style = (
                f" [label={_quoted(edge['label'])}]"
                if "label" in edge
                else " [style=dashed]" * binds
            )
            lines.append(f"  n{node['id']} -> n{edge['to']}{style}")
    return "\n".join([*lines, "}"])


def _attributes(node: Json, *, is_redex: bool) -> str:
    label = node["name"] if node["folded"] else node["label"] + " …" * node["cut"]
    style = "filled" + ",bold" * node["fresh"] + ",dashed" * (node["state"] == "blocked")
    attributes = {
        "label": label,
        "shape": "plaintext" if node["folded"] else _SHAPES.get(node["kind"], "ellipse"),
        "style": style,
        "fillcolor": _SHADES[min(node["depth"], len(_SHADES) - 1)],
    }
    if node["name"] and not node["folded"]:
        attributes["xlabel"] = node["name"]
    if is_redex:
        attributes |= {"peripheries": "2", "color": "red"}
    return ", ".join(f"{name}={_quoted(value)}" for name, value in attributes.items())


def _quoted(text: str) -> str:
    # Graphviz also reads entities, and backslash codes such as \N.
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + " ".join(escaped.splitlines()) + '"'
