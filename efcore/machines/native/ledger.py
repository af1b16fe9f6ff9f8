"""Counters, and what each one's unit costs. Totals and the profile are both read from these.

The program's own code has its counters at fixed addresses. The library's are offsets into a
*centre*: a table for each application in the program that may call it.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Final, Literal

from efcore.core.terms import Site
from efcore.machines.native import CannotCompileError, words
from efcore.machines.native.image import Image
from efcore.machines.profiler import Profiler

Count = Literal["beta", "delta", "copies", "copied", "entered"]
Cost = Counter[tuple[Site | None, Count]]

_MOST_BYTES: Final = 1 << 30


def cost_of(count: Count, *sites: Site | None) -> Cost:
    return Counter((site, count) for site in sites)


class Ledger:
    def __init__(self, image: Image) -> None:
        self.centre_bytes = self.first_centre = 0
        self._image = image
        self._own: dict[int, Cost] = {}
        self._foreign: dict[int, Cost] = {}
        self._foreign_end = words.FIRST_COUNTER
        self._centres: list[tuple[Site | None, list[Cost]]] = []
        self._first_centres: dict[tuple[Site | None, ...], int] = {}
        self._sites: dict[int, Site | None] = {}  # of accounts, by address or by offset

    def counters(self, owner: int, *costs: Cost) -> int:
        """The address or the offset of the first."""
        if owner == words.FOREIGN:
            first, table = self._foreign_end, self._foreign
            self._foreign_end += words.WORD * len(costs)
        else:
            first, table = self._image.reserve(len(costs)), self._own
        table.update({first + words.WORD * index: each for index, each in enumerate(costs)})
        return first

    def operation_account(self, owner: int, site: Site | None) -> int:
        account = self.counters(owner, cost_of("delta", site))
        self._sites[account] = site
        return account

    def foreign_accounts(self, sites: list[Site | None]) -> int:
        """For the applications of one call."""
        accounts = [self.counters(words.FOREIGN, *costs) for costs in _accounts(sites)]
        self._sites.update(zip(accounts, sites, strict=True))
        return accounts[0]

    def centres(self, sites: list[Site | None]) -> int:
        """The same in the program's own code. It gives the number of the first."""
        # A residual's calls all have one site, so they need few centres, however many they are.
        key = tuple(sites)
        if key not in self._first_centres:
            self._first_centres[key] = len(self._centres)
            self._centres += zip(sites, _accounts(sites), strict=True)
        return self._first_centres[key]

    @property
    def centre_count(self) -> int:
        return len(self._centres)

    def place_centres(self, after: int, spare: int) -> int:
        """Once all but the `spare` ones are known. Gives the address at which they end."""
        self.centre_bytes = 1 << (self._foreign_end - 1).bit_length()
        self.first_centre = after + -after % self.centre_bytes
        end = self.address_of(len(self._centres) + spare)
        if self.centre_bytes > words.LARGEST_CENTRE or end > _MOST_BYTES:
            raise CannotCompileError
        return end

    def address_of(self, centre: int) -> int:
        return self.first_centre + centre * self.centre_bytes

    def site_of(self, account: int) -> Site | None:
        if account < self.first_centre:
            return self._sites[account]
        offset = account % self.centre_bytes
        return self._sites[offset] if offset else self.caller_of(account)

    def caller_of(self, address: int) -> Site | None:
        """The application whose centre holds this address, if any does."""
        centre = (address - self.first_centre) // self.centre_bytes
        return self._centres[centre][0] if centre >= 0 else None

    def totals(self, memory: memoryview) -> Counter[Count]:
        found: Counter[Count] = Counter()
        for _, cost, times in self._readings(memory):
            for (_, count), amount in cost.items():
                found[count] += amount * times
        return found

    def record(self, memory: memoryview, profiler: Profiler) -> None:
        for caller, cost, times in self._readings(memory):
            for (site, count), amount in cost.items():
                tally = profiler.charged(site, caller)
                setattr(tally, count, getattr(tally, count) + amount * times)

    def _readings(self, memory: memoryview) -> Iterator[tuple[Site | None, Cost, int]]:
        """Each counter that is not zero, with whom it worked for."""
        for address, cost in self._own.items():
            if times := memory[address // words.WORD]:
                yield None, cost, times
        first, last = words.FIRST_COUNTER // words.WORD, self._foreign_end // words.WORD
        unused, costs = bytes(self._foreign_end - words.FIRST_COUNTER), list(self._foreign.values())
        tables = [(self.address_of(n), *centre) for n, centre in enumerate(self._centres)]
        for address, site, account in [(0, None, []), *tables]:
            table = memory[address // words.WORD :]
            yield from (
                (None, cost, times) for cost, times in zip(account, table, strict=False) if times
            )
            if table[first:last].tobytes() != unused:
                counts = table[first:last].tolist()
                yield from (
                    (site, cost, times) for cost, times in zip(costs, counts, strict=True) if times
                )


def _accounts(sites: list[Site | None]) -> Iterator[list[Cost]]:
    for index, site in enumerate(sites):
        yield [cost_of("delta", site), cost_of("beta", *sites[index:]), cost_of("copies", site)]
