"""Asks a worker how it runs `lazy`, so that its parent need not load wasmtime to know."""

from efcore.machines.native import describe_native
from efcore.workers.messages import Context, Job


class DescribeNative(Job[str]):
    def run(self, context: Context) -> str:
        return describe_native()
