"""The exceptions that the package raises on purpose."""


class CocyclicError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(CocyclicError, ValueError):
    """A bad argument, or input that cannot be read (exit status 2)."""


class CheckpointError(InputError):
    """A checkpoint that is foreign, damaged, in use or unwritable (exit status 2)."""


class MissingExtraError(InputError):
    """An optional dependency is not installed (exit status 2)."""

    def __init__(self, purpose: str, package: str, extra: str) -> None:
        super().__init__(
            f'{purpose} needs {package}: run pip install "{package}", '
            f'or pip install ".[{extra}]" in a checkout of cocyclic'
        )


class NoMatrixError(CocyclicError, LookupError):
    """A complete search has shown that no matrix of our kind exists for this t (exit status 1)."""


class NotKnownError(CocyclicError, LookupError):
    """Neither the census nor a construction settles this t (exit status 3)."""


class SearchError(CocyclicError, RuntimeError):
    """A solver or worker failed (exit status 4)."""


class VerificationError(SearchError):
    """An engine returned a diagram that fails the dense check (exit status 4)."""
