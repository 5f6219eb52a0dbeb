"""The methods, by name. Each imports its solver or its kernels only when it runs."""

from tidyroute.methods.auto import Auto
from tidyroute.methods.method import Method
from tidyroute.methods.nsga2 import Nsga2
from tidyroute.methods.paper import PaperNsga2
from tidyroute.methods.routes import Routes
from tidyroute.methods.two_index import TwoIndex
from tidyroute.options import Options
from tidyroute.problem.errors import InputError

METHODS: dict[str, Method] = {each.name: each for each in (Auto(), Nsga2(), PaperNsga2(), TwoIndex(), Routes())}


def method_for(options: Options) -> Method:
    """The method that the options name, if it takes the other options too."""
    if not isinstance(options.method, str) or options.method not in METHODS:
        raise InputError(f"unknown method {options.method!r}: choose from {', '.join(METHODS)}")
    METHODS[options.method].check_options(options)
    return METHODS[options.method]
