"""The product's own errors and warning."""


class InputError(ValueError):
    """Something that the user gave is wrong. The message names the cause; the command exits with 2."""


class PluginError(InputError):
    """A user's own model failed, or returned something unusable. The message names the model."""


class ModelWarning(UserWarning):
    """The run goes on, but a model is used where it may mislead.

    The text holds nothing that varies between drops, so that a run can show each warning once.
    """
