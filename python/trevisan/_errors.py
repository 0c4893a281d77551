"""What can go wrong."""


class TrevisanError(Exception):
    """The base of every error of this package. Its message names the cause and says what to do."""


class InputError(TrevisanError, ValueError):
    """An argument is wrong, or an input cannot be read."""


class EntropyError(TrevisanError):
    """The entropy claim does not cover the output, or the data refutes the claim."""


class TrevisanWarning(UserWarning):
    """The call worked, but perhaps not as you meant it to."""
