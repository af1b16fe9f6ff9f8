"""Analysis in steps gives what analysis at once does, whatever changes between the steps."""

from itertools import count, islice

import pytest

from efcore.frontend.loading import project as projects
from efcore.frontend.loading.project import Project
from efcore.frontend.source import UnreadableSourceError, canonical

MAIN, LIBRARY = canonical("Main.ef"), canonical("Lib.ef")
BEFORE = {MAIN: "import Lib\nf x = a + b\ng = f c\ng", LIBRARY: "a = 1\nb = 2\nd = oops"}
AFTER = {MAIN: "import Lib\nf x = a + b\nh = (\nf d", LIBRARY: "a = 1\nc = 2"}


def project_of(texts):
    def read(key):
        if key not in texts:
            raise UnreadableSourceError("no such file")
        return texts[key]

    return Project(read)


def summary(project):
    own = [project.with_imports(MAIN)[key] for key in (MAIN, LIBRARY)]
    return [(each.diagnostics, [placed.unit.digest for placed in each.units]) for each in own]


@pytest.mark.parametrize("goes_on", [False, True])
@pytest.mark.parametrize("edited", [MAIN, LIBRARY])
def test_an_edit_may_come_after_any_step(monkeypatch, edited, goes_on):
    monkeypatch.setattr(projects, "_STEP_SECONDS", -1)
    for taken in count():
        texts = dict(BEFORE)
        project = project_of(texts)
        steps = project.preparing(MAIN)
        if len([*islice(steps, taken)]) < taken:
            break
        texts[edited] = AFTER[edited]
        project.changed(edited)
        if goes_on:
            list(steps)
        assert summary(project) == summary(project_of(texts))
    assert taken > 15


def test_work_that_a_change_disturbs_is_begun_again():
    texts = dict(BEFORE)
    project = project_of(texts)

    def attempt():
        module = project.module(LIBRARY)
        yield
        seen.append(module.text)

    seen, steps = [], project.undisturbed(attempt)
    next(steps)
    texts[LIBRARY] = AFTER[LIBRARY]
    project.changed(LIBRARY)
    list(steps)
    assert seen == [AFTER[LIBRARY]]
