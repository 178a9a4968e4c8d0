"""Landlock: a Linux process gives up, for good, its access to all but the paths that it names.

Each version of the kernel's interface, its ABI, can take more away. See `man 7 landlock`.
"""

import ctypes
import os
import struct
import sys
from collections.abc import Callable, Iterable

CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446  # the numbers of the system calls
EXECUTE, WRITE, READ, LIST, TRUNCATE = 1, 2, 4, 8, 1 << 14
MAKE_DEVICE = 1 << 6 | 1 << 11
FILE_RIGHTS = {1: 13, 2: 14, 3: 15, 4: 15, 5: 16}  # how many of them each ABI knows
TRUNCATE_ABI, TCP_ABI, SIGNAL_ABI = 3, 4, 6
NO_NEW_PRIVILEGES = 38


def call(function: str, *arguments: int | bytes | None) -> int:
    """Call the C library, and raise its error."""
    words = [ctypes.c_long(value) if isinstance(value, int) else value for value in arguments]
    result: int = getattr(ctypes.CDLL(None, use_errno=True), function)(*words)
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def kernel_abi() -> int:
    """The kernel's version of Landlock, or 0 if it has none or has it switched off."""
    try:
        return call("syscall", CREATE_RULESET, None, 0, 1)
    except OSError:
        return 0


def prepare(abi: int, read: Iterable[str], listed: Iterable[str], home: str) -> Callable[[], None]:
    """Return a function that confines its process: to write in `home`, read, list and no more."""
    assert sys.platform == "linux"
    known = (1 << FILE_RIGHTS[min(abi, 5)]) - 1
    tcp, outsiders = 3 * (abi >= TCP_ABI), 3 * (abi >= SIGNAL_ABI)  # both bits of each, or none
    refused = struct.pack("=QQQ", known, tcp, outsiders)
    ruleset = call("syscall", CREATE_RULESET, refused, len(refused), 0)
    allowed = {
        **dict.fromkeys(listed, LIST),
        **{path: EXECUTE | READ | LIST * os.path.isdir(path) for path in read},
        "/dev/urandom": READ,
        os.devnull: READ | WRITE | TRUNCATE,
        home: ~MAKE_DEVICE,
    }
    for path, rights in allowed.items():
        place = os.open(path, os.O_PATH)
        call("syscall", ADD_RULE, ruleset, 1, struct.pack("=Qi", rights & known, place), 0)
        os.close(place)

    def confine() -> None:
        call("prctl", NO_NEW_PRIVILEGES, 1, 0, 0, 0)
        call("capset", struct.pack("=Ii", 0x20080522, 0), bytes(24))  # root's powers, if any
        call("syscall", RESTRICT_SELF, ruleset, 0)
        os.close(ruleset)

    return confine
