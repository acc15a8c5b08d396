"""The two exceptions with which a run ends early. Any other one is a fault of the program."""


class InputError(ValueError):
    """The data or the settings cannot be used.

    The message is written for the user, and names the cause and the cure.

    Examples
    --------
    >>> from indikrig.core import InputError, parse_variogram
    >>> try:
    ...     parse_variogram("spherical(")
    ... except InputError:
    ...     print("refused")
    refused
    """


class Cancelled(Exception):
    """The run was stopped on request.

    Raise it from `Monitor.check`. It passes through the work, and reaches whoever started it.

    Examples
    --------
    >>> from indikrig.core import Cancelled, Monitor
    >>> class Impatient(Monitor):
    ...     def check(self):
    ...         raise Cancelled
    >>> try:
    ...     Impatient().progress(0.5)
    ... except Cancelled:
    ...     print("stopped")
    stopped
    """
