import ctypes
import sys
from types import SimpleNamespace

import psutil
import pytest

from efcore.evaluation import resident


def test_the_size_is_the_one_that_the_system_reports():
    assert resident.resident_bytes() == pytest.approx(psutil.Process().memory_info().rss, rel=0.1)


@pytest.fixture
def windows(monkeypatch):
    """The classes of the structures that a stand-in for Windows was asked to fill."""
    filled = []

    def fill(_process, pointer, _size):
        filled.append(type(pointer._obj))
        pointer._obj.sizes[1] = 1000 * len(filled)
        return 1

    system = SimpleNamespace(psapi=SimpleNamespace(GetProcessMemoryInfo=fill))
    monkeypatch.setattr(ctypes, "windll", system, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    resident._gauge.cache_clear()
    yield filled
    resident._gauge.cache_clear()


def test_readings_on_windows_define_no_new_class(windows):
    assert [resident.resident_bytes() for _ in range(3)] == [1000, 2000, 3000]
    assert len(set(windows)) == 1
