"""The exceptions that callers may want to catch."""


class InputError(ValueError):
    """A value or a file cannot be used. The message says what to change."""


class DataWarning(UserWarning):
    """A file was read, but some of its rows were left out or look wrong."""


class CancelledError(Exception):
    """A computation was stopped through `Progress.cancel`."""
