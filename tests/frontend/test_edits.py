"""Whatever is kept across an edit is what a fresh analysis and evaluation would give."""

import os
from random import Random

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.fingerprints import fingerprints
from efcore.frontend.analysis.goals import unit_goal
from efcore.frontend.loading.project import Project
from efcore.frontend.source import canonical
from efcore.machines.strategies import parse_strategy

EDITS = int(os.environ.get("EF_EDITS", "400"))
MAIN, LIBRARY = canonical("Main.ef"), canonical("Lib.ef")
# Each line may be there or not, in either file. Many change what the others mean.
LINES = [
    *("a = 1", "a = 2", "(a, b) = (3, 4)", "(b, a) = (3, 4)", "b = a + 1", "b = (", "id x = 7"),
    *("f 0 = a", "f n = f (n - 1)", "f A = 5", "f x = head x", "f x = y\n  where y = b"),
    *("x <+> y = x - y", "infixr 5 <+>", "infixl 9 <+>", "data T = A | B", "data T = B | A"),
    *("data U = A n", "A = 0", "-- a comment", "", "  + 1"),
]
QUERIES = ["a + b", "f 2", "f B", "8 <+> 4 <+> 2 * 2", "A < B", "id 1", "quote f", "(A, f [])"]


def analysed(project):
    """The diagnostics, and each query's fingerprint with all that the editor shows of its run."""
    modules = project.with_imports(MAIN)
    module = modules[MAIN]
    queries = [each for each in module.units if each.is_query and each.unit.has_value]
    prints = fingerprints(modules, module, [each.unit for each in queries])
    runs = []
    for placed in queries:
        program = unit_goal(modules, module, placed).program
        outcome = evaluate(program, parse_strategy("lazy"), Limits(300))
        del outcome.stats["seconds"]
        shown = (outcome.value, outcome.message, outcome.stats, outcome.sites)
        runs.append((prints[placed.unit], shown))
    return module.diagnostics, runs


def test_a_result_outlives_only_the_edits_that_cannot_change_it():
    random, lines, texts = Random(0), {MAIN: [], LIBRARY: []}, {}
    project, results, reused = Project(texts.__getitem__), {}, 0
    for _ in range(EDITS):
        edited = random.choice([MAIN, MAIN, LIBRARY])
        own = lines[edited]
        if random.random() < len(own) / 16:
            del own[random.randrange(len(own))]
        else:
            own.insert(random.randint(0, len(own)), random.choice(LINES))
        texts[MAIN] = "\n".join(["import Lib", *QUERIES, "z = 0", *lines[MAIN]])
        texts[LIBRARY] = "\n".join(lines[LIBRARY])
        project.changed(edited)
        diagnostics, runs = analysed(project)
        assert (diagnostics, runs) == analysed(Project(texts.__getitem__)), texts
        for fingerprint, shown in runs:
            reused += fingerprint in results
            assert results.setdefault(fingerprint, shown) == shown, texts
    assert reused > EDITS
    assert len(results) > EDITS / 10
