"""Reads a machine's heap into the specializer's, a cell at a time and only as far as is needed."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial

from efcore.core.templates import Template
from efcore.machines.graph.instantiate import template_graph
from efcore.machines.graph.nodes import ATOM, DATA, LAM, Node, children
from efcore.machines.specializer import cells
from efcore.machines.specializer.cells import Cell, Scope
from efcore.machines.specializer.listing import Constructed, Known, Listing, View
from efcore.machines.specializer.translation import Translator


class Importer:
    """`listings` has the one that each node is in. The `main` one is the program's."""

    def __init__(
        self, view: View, main: Listing, listings: Mapping[Node, Listing], top: Scope
    ) -> None:
        self._view = view
        self._main = main
        self._listings = listings
        self._top = top
        self._translators: dict[Listing, Translator] = {}
        self._read: dict[Hashable, Cell] = {}
        self._constants: dict[Node, Cell] = {}
        self._templates: dict[Template, Cell] = {}

    def cell(self, handle: Hashable) -> Cell:
        if handle not in self._read:
            self._read[handle] = self._unread(partial(self._load, handle))
            self._read[handle].outside = handle
        return self._read[handle]

    def instance(self, listing: Listing, arguments: list[Cell]) -> Cell:
        """The root of a listing that no machine has, with cells for its parameters."""
        made = dict(zip(listing.parameters, arguments, strict=True))

        def cell_for(node: Node) -> Cell:
            if node.kind == ATOM or listing.scopes.is_static(node):
                return self._constant(listing, node)
            if node not in made:
                made[node] = self._unread(partial(self._fill, listing, node, cell_for))
            return made[node]

        return cell_for(listing.root)

    def built_in(self, wanted: object) -> Cell:
        """The primitive with this name, or a template as a function."""
        if not isinstance(wanted, Template):
            return self._constant(self._main, self._main.graph.primitives[str(wanted)])
        if wanted not in self._templates:
            listing = Listing(template_graph(wanted))
            closure = self._templates[wanted] = Cell(cells.CLOSURE, None, [], self._top, None)
            closure.payload = self._translator(listing).function(listing.root)
        return self._templates[wanted]

    def _unread(self, loader: object) -> Cell:
        return Cell(cells.UNREAD, loader, [], self._top, None)

    def _translator(self, listing: Listing) -> Translator:
        if listing not in self._translators:
            constant = partial(self._constant, listing)
            self._translators[listing] = Translator(listing, constant, listing is self._main)
        return self._translators[listing]

    def _constant(self, listing: Listing, node: Node) -> Cell:
        if node.kind == ATOM:
            return Cell(cells.ATOM, node.payload, [], self._top, None)
        if node not in self._constants:
            loader = partial(self._fill, listing, node, partial(self._constant, listing))
            self._constants[node] = self._unread(loader)
            if listing is self._main and node.serial in listing.graph.global_keys:
                self._constants[node].outside = self._view.constant(node)
        return self._constants[node]

    def _load(self, handle: Hashable, cell: Cell) -> None:
        found = self._view.read(handle)
        if found is None:
            cell.kind, cell.payload = cells.UNKNOWN, None
        elif isinstance(found, Known):
            cell.kind, cell.payload = cells.ATOM, found.atom
        elif isinstance(found, Constructed):
            cell.kind, cell.payload, cell.name = cells.DATA, found.constructor, found.name
            cell.cells = [self.cell(each) for each in found.fields]
        else:
            node, captured = found
            listing = self._listings[node]
            if listing.scopes.is_static(node):
                # One machine has a copy of it for each call, and another has not.
                same = self._constant(listing, node)
                self._alias(cell, same)
            else:
                self._fill(listing, node, partial(self._captured, listing, captured), cell)

    def _alias(self, cell: Cell, same: Cell) -> None:
        cell.kind, cell.outside = cells.THUNK, None
        cell.payload = cells.Code(cells.CONSTANT, None, same, [])

    def _captured(self, listing: Listing, handles: Mapping[Node, Hashable], node: Node) -> Cell:
        cell = self.cell(handles[node])
        if self._translator(listing).is_hidden(node):
            # The machine may have evaluated it, and so forgotten the annotation.
            hidden = Cell(cells.HIDDEN, None, [cell], self._top, node.site)
            hidden.outside = cell.outside
            return hidden
        return cell

    def _fill(
        self, listing: Listing, node: Node, cell_for: Callable[[Node], Cell], cell: Cell
    ) -> None:
        translator = self._translator(listing)
        cell.name = translator.name_of(node)
        if node.kind == DATA and listing.scopes.is_static(node):
            cell.kind, cell.payload = cells.DATA, node.payload
            cell.cells = [cell_for(each) for each in children(node)]
            return
        function = translator.function(node)
        cell.cells = [cell_for(each) for each in translator.captured(node)]
        cell.site = node.site
        if node.kind == LAM:
            cell.kind, cell.payload = cells.CLOSURE, function
        else:
            cell.kind, cell.payload = cells.THUNK, function.body()
            cell.cells += [cell] * function.spare
