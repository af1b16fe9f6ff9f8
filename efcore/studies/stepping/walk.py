"""What the two ways of grouping a machine's transitions have in common."""

from efcore.evaluation.results import Json
from efcore.evaluation.run import Evaluation
from efcore.studies.stepping.lines import Line, Reason
from efcore.studies.tracing.snapshot import View


class Walk:
    """`ahead` is the step that it rests before. It is None at the end, and between two steps."""

    evaluation: Evaluation
    ahead: Reason | None = None
    taken: Reason | None = None

    @property
    def over(self) -> bool:
        raise NotImplementedError

    def work(self) -> None:
        """Go on by one transition."""
        raise NotImplementedError

    def enters(self) -> object:
        """The site of the function that the next step calls, if it calls one."""
        raise NotImplementedError

    def line(self, number: int) -> Line:
        raise NotImplementedError

    def picture(self, view: View) -> Json:
        """The fields of a frame that show the heap."""
        raise NotImplementedError
