"""The calculus's rules under the paper's names, and its strategies as rows of data (Figure 4)."""

from typing import Final, NamedTuple

from efcore.machines.interface import Rule


class Row(NamedTuple):
    """Where a strategy may look for a redex, besides the function of an application."""

    shares_address: bool  # (FVarG), where the others use (FVarE)
    enters_environment: bool  # (Sub) and (Hd): a variable's closure is evaluated where it lies
    enters_argument: bool  # (Rap)
    is_parallel: bool  # (Par): (Sub) and (Rap) are then for the spare processors


ROWS: Final = {
    "name": Row(False, False, False, False),
    "value": Row(False, True, True, False),
    "need-env": Row(False, True, False, False),
    "need-graph": Row(True, False, False, False),
    "spine": Row(False, True, False, True),
    "speculative": Row(False, True, True, True),
}

_BETA: Final = "The argument's address joins the function's environment"
_APP: Final = "The environment is handed to both halves of the application"
_CASE: Final = "The subject is a value, so an alternative is chosen and its parts are bound"

B_W: Final = Rule("Bw", f"{_BETA}.", True)
TB_W: Final = Rule("TBw", f"{_BETA}, or ⊥ does if the body never uses it.", True)
APP: Final = Rule("App", f"{_APP}, which get addresses of their own.")
T_APP: Final = Rule("TApp", f"{_APP}, each trimmed to what it uses.")
T_APP_N: Final = Rule(
    "TAppN", f"{_APP}. Only the argument's is trimmed, since only it has to wait."
)
CASE: Final = Rule("Case", f"{_CASE}.", True)
T_CASE: Final = Rule("TCase", f"{_CASE}, in an environment trimmed to what it uses.", True)
F_VAR_E: Final = Rule("FVarE", "The variable's closure is copied to the variable's own address.")
F_VAR_G: Final = Rule("FVarG", "The variable gives way to its closure's address, which is shared.")
R_VAR: Final = Rule(
    "RVar", "The variable is not the environment's first entry, so that is dropped."
)
COLLECT: Final = Rule("Collect", "Entries that the closure can never use are replaced by ⊥.")
UNFOLD: Final = Rule(
    "Unfold", "The recursion is unrolled once, with fresh copies of itself inside."
)
CYCLE: Final = Rule("Cycle", "The recursive definitions point back at their own addresses.")

# The paper has no rules for these. Each distributes an environment, as (App) does.
LET: Final = Rule("Let", "Each definition gets an address, which joins the environment.")
CON: Final = Rule("Con", "The environment is handed to the constructor's fields.")
PRIM: Final = Rule("Prim", "The environment is handed to the primitive's operands.")
SEL: Final = Rule("Sel", "The environment is handed to the subject and to the alternatives.")
