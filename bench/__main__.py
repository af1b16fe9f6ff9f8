"""python bench [SUITE]...  Prints a Markdown table for each, and fails if a target is missed."""

import os
import platform
import sys
from importlib import import_module

from efcore.machines import describe_build
from measuring import Row

SUITES = (
    "against_ghc",
    "evaluators",
    "strategies",
    "specialization",
    "editor",
    "traces",
    "improvement",
    "proofs",
)


def main(chosen: list[str]) -> int:
    if unknown := set(chosen).difference(SUITES):
        sys.exit(f"no suite is named {unknown.pop()}: choose from {', '.join(SUITES)}")
    print(f"{describe_build()}; {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    for suite in chosen or SUITES:
        print(f"\n## {suite}\n\n| Work | Measured | Target | |\n|---|---|---|---|", flush=True)
        row: Row
        for row in import_module(suite).rows():
            verdict = {True: "met", False: "**missed**", None: ""}[row.met]
            print(f"| {row.work} | {row.measured} | {row.target} | {verdict} |", flush=True)
            missed += row.met is False
    return 1 if missed else 0


sys.exit(main(sys.argv[1:]))
