"""What one submission may use."""

from dataclasses import dataclass

MB = 2**20
MAX_PROCESSES = 32
MAX_REPLY = 16 * MB  # everything that a student's process sends back


@dataclass(frozen=True)
class Limits:
    """Times are in seconds and sizes in MB."""

    cell: float = 10
    total: float = 60
    memory: int = 1024
    output: int = 100  # printed by one cell; it is counted and thrown away
    files: int = 50
