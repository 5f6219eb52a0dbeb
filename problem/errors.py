"""The errors that users are meant to read."""


class TidyrouteError(Exception):
    """Base of every error that carries a message for the user."""

    exit_status = 2


class InputError(TidyrouteError, ValueError):
    """A file, an array or a setting cannot be used."""


class InfeasibleError(TidyrouteError):
    """No feasible plan exists, or none was found in time."""

    exit_status = 3
