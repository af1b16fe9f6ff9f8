"""The one way in which edits reach the client: with versions, and only to what can be written."""

from collections.abc import Mapping

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from efcore.frontend.analysis.module import Module
from efcore.frontend.refactoring.edits import Edit
from efserver.server import EfServer
from efserver.wire.protocol import REQUEST_FAILED


class EditError(JsonRpcException):
    """Says why nothing was changed. Unless it is caught, that is the request's answer."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason, REQUEST_FAILED)


def check_editable(server: EfServer, module: Module) -> None:
    if reason := server.documents.why_unwritable(module.key):
        raise EditError(f"{server.documents.label_of(module.key)} cannot be edited: {reason}")


def workspace_edit(server: EfServer, edits: Mapping[Module, list[Edit]]) -> types.WorkspaceEdit:
    """With a version, the editor refuses it after a change of which we have yet to hear."""
    documents = server.documents
    for module in edits:
        check_editable(server, module)
    converted = {module.key: server.text_edits(module, own) for module, own in edits.items()}
    if not server.supports("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit({documents.uri_of(key): own for key, own in converted.items()})
    identified = types.OptionalVersionedTextDocumentIdentifier
    return types.WorkspaceEdit(
        document_changes=[
            types.TextDocumentEdit(
                identified(documents.uri_of(key), documents.version_of(key)), own
            )
            for key, own in converted.items()
        ]
    )


def takes_edits(server: EfServer) -> bool:
    """Whether the client applies an edit that it has not asked for."""
    return server.supports("workspace.apply_edit")


def check_takes_edits(server: EfServer) -> None:
    if not takes_edits(server):
        raise EditError("this editor does not take edits from a language server's commands")


async def apply_edit(server: EfServer, label: str, edit: types.WorkspaceEdit) -> None:
    check_takes_edits(server)
    reply = await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit, label))
    if not reply.applied:
        raise EditError(reply.failure_reason or "the editor declined the edit")
