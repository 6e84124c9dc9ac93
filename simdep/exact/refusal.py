"""How an exact method declines a model."""


class NoExactMethod(Exception):
    """No exact answer can be given. The message says what in the model prevents one."""
