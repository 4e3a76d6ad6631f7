"""Every error that the planner raises on purpose. Each message names the cause and the cure."""


class PlannerError(Exception):
    """Base class: catch this to show the message to a user."""


class InputError(PlannerError, ValueError):
    """The data or the settings cannot be planned as they are."""


class TooLargeError(PlannerError):
    """The work would not fit in the memory limit."""


class MissingPackageError(PlannerError):
    """A package or a program that this run needs is not installed."""


class SolverError(PlannerError):
    """A solver stopped, or its answer failed verification."""


class WorkerError(PlannerError):
    """A process that worked for us could not be reached, or died."""


class Cancelled(PlannerError):
    """The user asked to stop."""
