"""The two ways in which a run ends early."""


class InputError(ValueError):
    """The data or the settings cannot be used. The message names the cause and the cure."""


class Cancelled(Exception):
    """Raised by a `Monitor` to stop a run."""
