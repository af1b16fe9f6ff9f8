"""Runs the real `ef` command."""

import json
import subprocess
import sys

EF = [sys.executable, "-I", "-m", "efcore"]


def ef(*words, stdin="", cwd=None):
    command = [*EF, *map(str, words)]
    return subprocess.run(
        command,
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        timeout=300,
        check=False,
    )


def ef_json(*words, **options):
    return [json.loads(line) for line in ef(*words, "--json", **options).stdout.splitlines()]
