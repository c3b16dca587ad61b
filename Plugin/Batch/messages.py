"""How the command speaks."""


class BatchError(Exception):
    """A fault that the user can mend."""


FAULTS = (BatchError, OSError)


def say(line: str) -> None:
    print(line, flush=True)
