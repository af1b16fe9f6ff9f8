"""The parameters of the function being applied. It reads tokens, so half-typed code is fine."""

from lsprotocol import types

from efcore.frontend.analysis.goals import Modules
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.names import Description, describe_binder, describe_symbol
from efcore.frontend.analysis.symbols import innermost_scope
from efcore.frontend.syntax.lexer import Token, tokenize
from efserver.server import EfServer
from efserver.wire import markdown

_ATOMS = ("name", "integer", "fraction", "character", "string", "_")


def register(server: EfServer) -> None:
    options = types.SignatureHelpOptions(trigger_characters=[" "], retrigger_characters=["(", ")"])
    server.on(types.TEXT_DOCUMENT_SIGNATURE_HELP, _help, options)


def _help(server: EfServer, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    modules, module = server.modules(params.text_document.uri)
    offset = server.positions.offset(module.lines, params.position)
    start = module.start_of_item(offset)
    tokens = tokenize(module.text[start:offset], 0, module.dialect)
    if not tokens or tokens[-1].kind == "comment":
        return None
    is_touching = tokens[-1].end == offset - start and tokens[-1].kind in (*_ATOMS, ")", "]")
    for depth, call in enumerate(reversed(_open_calls(tokens))):
        # Inside a bracket, or at the end of an argument, the cursor is still in that argument.
        active = len(call) - 1 - (is_touching or depth > 0)
        if call and active >= 0 and call[0].kind == "name":
            description = _describe(modules, module, call[0].text, start + call[0].start)
            if description and active < len(description.parameters):
                return _signature(server, description, active)
    return None


def _open_calls(tokens: list[Token]) -> list[list[Token]]:
    """For each bracket that is still open, the atoms since its last operator or keyword."""
    calls: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind in ("(", "["):
            calls[-1].append(token)
            calls.append([])
        elif token.kind in (")", "]"):
            del calls[max(1, len(calls) - 1) :]
        elif token.kind in _ATOMS:
            if token.begins_line and calls[-1] and token.column <= calls[-1][0].column:
                calls[-1] = []
            calls[-1].append(token)
        elif token.kind != "comment":
            calls[-1] = []
    return calls


def _describe(modules: Modules, module: Module, name: str, offset: int) -> Description | None:
    if placed := module.unit_at(offset):
        scope = innermost_scope(placed.unit.scopes, offset - placed.offset, offset - placed.offset)
        if binder := scope and scope.find(name):
            return describe_binder(module, placed, binder)
    symbol = module.symbols.get(name)
    return describe_symbol(modules, symbol) if symbol else None


def _signature(server: EfServer, description: Description, active: int) -> types.SignatureHelp:
    by_offsets = server.supports(
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    parameters, position = [], server.positions.length(description.name)
    for name in description.parameters:
        start, position = position + 1, position + 1 + server.positions.length(name)
        parameters.append(types.ParameterInformation((start, position) if by_offsets else name))
    prose = markdown.prose(description.doc)
    doc = server.capabilities.markup(prose, "signature") if prose else None
    # Left out, the signature's own would be sent as null, which means that none is active.
    signature = types.SignatureInformation(description.heading, doc, parameters, active)
    return types.SignatureHelp([signature], 0, active)
