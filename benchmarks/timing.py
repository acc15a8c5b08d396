"""Runs a job in a process of its own."""

import subprocess
from functools import cache

SHORT_SECONDS = 10


@cache
def timed(*command):
    """The numbers of its last line, of which the first are seconds. A short job counts with the better of two runs."""

    def once():
        output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        return [float(word) for word in output.splitlines()[-1].split()]

    first = once()
    return min(first, once()) if first[0] < SHORT_SECONDS else first
