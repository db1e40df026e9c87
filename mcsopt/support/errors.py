"""The exceptions that mcsopt raises on purpose. Each message is one line."""


class McsoptError(Exception):
    """Base of every error below."""


class InputError(McsoptError, ValueError):
    """The input or an option is unusable. The message names the place, cause and remedy."""


class SizeError(InputError):
    """One value of a column is unusable. Readers turn `index` into a row of their file."""

    def __init__(self, column: str, index: int, cause: str) -> None:
        super().__init__(column, index, cause)
        self.column = column
        self.index = index
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.column}[{self.index}]: {self.cause}"


class ClashError(InputError):
    """Jobs with fixed starts cannot all keep them on these clusters."""


class BackendError(McsoptError):
    """A solver is missing, failed, or gave an answer that the exact check rejects."""


class VerificationError(McsoptError):
    """A plan, bound or guarantee does not pass the independent check."""
