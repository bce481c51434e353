"""The warning that users can act on."""


class InputWarning(UserWarning):
    """What was asked for is done, but may not serve. The command prints it as a plain sentence."""
