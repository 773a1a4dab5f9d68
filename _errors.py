"""The failures a person can cause or meet. Each message is a sentence fit to show them."""


class BadInput(ValueError):
    """A setting, name or data file that cannot be used."""


class NotFound(BadInput):
    """A model or view that does not exist."""


class NoSolution(RuntimeError):
    """Valid settings at which the model could not be solved, simulated or filtered."""


class Unavailable(RuntimeError):
    """Redis or the workers, which a team's servers share, cannot be reached. The same request may succeed later."""
