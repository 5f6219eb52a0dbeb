"""`two-index`: proofs on the paper's model, with the user's own rows if there are any."""

from tidyroute.methods.exact import ExactMethod
from tidyroute.methods.method import Task
from tidyroute.model.epsilon import Formulation
from tidyroute.options import Options
from tidyroute.problem.budget import Budget


class TwoIndex(ExactMethod):
    name = "two-index"

    def check_options(self, options: Options) -> None:
        from tidyroute.model.two_index.strengthenings import strengthenings_named

        strengthenings_named(_names(options))

    def refusal(self, task: Task) -> str | None:
        from tidyroute.model.two_index.build import beyond_two_index

        return beyond_two_index(task.instance)

    def compile(self, task: Task) -> None:
        from tidyroute.separation.warm_up import compile_edge_cuts

        super().compile(task)
        compile_edge_cuts()

    def formulation(self, task: Task, budget: Budget) -> Formulation:
        from tidyroute.model.two_index.build import model_of
        from tidyroute.model.two_index.formulation import TwoIndexFormulation

        model = model_of(task.problem, set(_names(task.options))) if task.model is None else task.model
        return TwoIndexFormulation(model, task.options.proving.solver, budget)


def _names(options: Options) -> list[str]:
    from tidyroute.model.two_index.strengthenings import STRENGTHENINGS

    text = options.proving.strengthenings
    if text is None:
        return list(STRENGTHENINGS)
    return [name for word in text.split(",") if (name := word.strip()) not in ("", "none")]
