"""`routes`: proofs by route partitioning."""

from importlib import import_module

from tidyroute.methods.exact import ExactMethod
from tidyroute.methods.method import Task
from tidyroute.model.epsilon import Formulation
from tidyroute.model.routes.counting import beyond_reach, default_memory
from tidyroute.problem.budget import Budget


class Routes(ExactMethod):
    name = "routes"

    def refusal(self, task: Task) -> str | None:
        return beyond_reach(task.problem, _memory(task))

    def compile(self, task: Task) -> None:
        from tidyroute.model.routes import warm_up
        from tidyroute.model.routes.limits import has_limits
        from tidyroute.problem.jit.aside import compiled_aside

        compile_pricing = warm_up.compile_pricing_with_limits if has_limits(task.instance) else warm_up.compile_pricing
        with compiled_aside(compile_pricing):
            super().compile(task)
            import_module("tidyroute.model.routes.formulation")  # Pyomo takes a second, which is no solving
        compile_pricing()

    def formulation(self, task: Task, budget: Budget) -> Formulation:
        from tidyroute.model.routes.formulation import RoutePartitioning

        return RoutePartitioning(task.problem, task.options.proving.solver, budget, _memory(task), task.starts)


def _memory(task: Task) -> int:
    gigabytes = task.options.proving.memory
    return default_memory() if gigabytes is None else int(gigabytes * 2**30)
