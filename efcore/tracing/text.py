"""A frame as text."""

from efcore.evaluation.results import Json

_INDENT = " " * 8


def frame_text(frame: Json, state: str | None = None) -> str:
    """The state, as Ef source unless another form is given, and then what happens to it."""
    lines = (frame["term"] if state is None else state).split("\n")
    text = f"{frame['step']:>6}  " + f"\n{_INDENT}".join(lines)
    counts = "{beta:,} β, {delta:,} δ".format_map(frame["stats"])
    if frame["rule"] is not None:
        return f"{text}\n{_INDENT}  ↓ ({frame['rule']['name']})"
    if frame["status"] == "value":
        return f"{text}\n⇒ {frame['output']}  ({counts})"
    return f"{text}\n{frame['status']}: {frame['message']}  ({counts})"
