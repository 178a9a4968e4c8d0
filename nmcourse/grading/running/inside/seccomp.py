"""Seccomp: a Linux process gives up system calls. It closes what Landlock leaves open.

The system's libseccomp knows each call's number on each processor, and writes the filter.
"""

import ctypes
import errno
import functools
import os
import socket
import struct
import sys
from collections.abc import Callable

ALLOW, FAIL = 0x7FFF0000, 0x50000  # FAIL + n fails with the error n; FAIL + 0 only does nothing
ALL, MASKED_EQUAL = 2**32 - 1, 7
CLONE_THREAD = 0x10000

Test = tuple[int, int, int]  # which argument, a mask, and the value of those bits
Rule = tuple[int, str, list[Test]]  # the outcome of the calls named, if they pass the tests

# Enough to compute, to use threads, and to use the files that Landlock allows.
HARMLESS = """
    read readv pread64 write writev pwrite64 lseek close close_range dup dup2 dup3 pipe pipe2 fsync
    fdatasync ftruncate sendfile stat lstat fstat newfstatat statx statfs fstatfs access faccessat
    faccessat2 readlink readlinkat getdents64 getcwd chdir fchdir umask mkdir mkdirat rmdir unlink
    unlinkat rename renameat renameat2 symlink symlinkat link linkat
    brk mmap munmap mremap mprotect madvise mbind futex set_robust_list rseq membarrier
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigtimedwait sigaltstack restart_syscall pause
    alarm setitimer getitimer nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time
    times getrusage getrandom sysinfo uname getpid getppid gettid getuid geteuid getgid getegid
    sched_yield sched_getaffinity getcpu getrlimit setrlimit exit exit_group
    poll ppoll select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait eventfd2
    sendto recvfrom getsockname getsockopt shutdown
"""


def _beside_landlock() -> list[Rule]:
    assert sys.platform == "linux"
    import fcntl
    import termios

    controls = (fcntl.F_DUPFD_CLOEXEC, fcntl.F_GETFD, fcntl.F_SETFD, fcntl.F_GETFL, fcntl.F_SETFL)
    requests = (termios.FIOCLEX, termios.FIONCLEX, termios.FIONBIO, termios.TCGETS)
    # Before ABI 3, a file that may only be read could still be emptied on opening.
    modes = ((os.O_TRUNC, 0), (os.O_ACCMODE, os.O_WRONLY), (os.O_ACCMODE, os.O_RDWR))
    return [
        (ALLOW, HARMLESS, []),
        *((ALLOW, "open", [(1, *mode)]) for mode in modes),
        *((ALLOW, "openat", [(2, *mode)]) for mode in modes),
        *((ALLOW, "fcntl", [(1, ALL, control)]) for control in controls),
        *((ALLOW, "ioctl", [(1, ALL, request)]) for request in requests),
        (ALLOW, "clone", [(0, CLONE_THREAD, CLONE_THREAD)]),
        (ALLOW, "prlimit64", [(0, ALL, 0)]),  # its own limits
        (ALLOW, "socketpair", [(0, ALL, socket.AF_UNIX), (1, 15, socket.SOCK_STREAM)]),  # asyncio's
        (FAIL + errno.EPERM, "socket fork vfork execve kill", []),
        # Landlock does not guard modes and times. Copying a file sets them, and should not fail.
        (FAIL, "chmod fchmod fchmodat utimensat listxattr llistxattr", []),
    ]


@functools.cache
def library() -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL("libseccomp.so.2")
    except OSError:
        return None


def prepare(landlocked: bool) -> Callable[[], None]:
    """Return a function that filters its process's system calls."""
    if landlocked:
        otherwise, rules = FAIL + errno.ENOSYS, _beside_landlock()
    else:  # in bubblewrap, only the stores in the kernel that would last until the next submission
        otherwise, rules = ALLOW, [(FAIL + errno.EPERM, "add_key request_key keyctl mq_open", [])]
    seccomp = library()
    assert seccomp
    seccomp.seccomp_init.restype = ctypes.c_void_p
    context = ctypes.c_void_p(seccomp.seccomp_init(otherwise))
    for outcome, names, tests in rules:
        packed = b"".join(struct.pack("=IIQQ", k, MASKED_EQUAL, *bits) for k, *bits in tests)
        for name in names.split():
            number = seccomp.seccomp_syscall_resolve_name(name.encode())
            if number >= 0:  # this processor has such a call
                _check(seccomp.seccomp_rule_add_array(context, outcome, number, len(tests), packed))
    return lambda: _check(seccomp.seccomp_load(context))


def _check(result: int) -> None:
    if result < 0:
        raise OSError(-result, f"seccomp: {os.strerror(-result)}")
