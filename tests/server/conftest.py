from pathlib import Path

import pytest

from editor import start_editor

# These lean on asyncio, threads, pipes and processes, which change from one Python to the next.
_PLUMBING = {"background", "files", "large_files", "process_faults", "protocol", "requests"}


def pytest_itemcollected(item):
    if item.path.is_relative_to(Path(__file__).parent) and (
        item.path.stem.removeprefix("test_") not in _PLUMBING
    ):
        item.add_marker(pytest.mark.editor_feature)


@pytest.fixture
async def editor(tmp_path):
    async with start_editor(tmp_path) as started:
        yield started
