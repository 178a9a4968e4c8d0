"""How well students' code is kept apart, in the words that the teacher is told."""

from dataclasses import dataclass

from nmcourse.grading.running.inside import landlock


@dataclass(frozen=True)
class Isolation:
    """`means` is empty if there is none. `why` says why the better means were not used."""

    means: str = ""
    why: str = ""
    gaps: tuple[str, ...] = ("use the network", "read or change your files")

    @classmethod
    def by_landlock(cls, abi: int, filtered: bool, why: str) -> "Isolation":
        if filtered:
            return cls(f"Landlock (ABI {abi}) and seccomp", why, ())
        gaps = {
            f"use the network{', except by TCP' * (abi >= landlock.TCP_ABI)}": True,
            "talk to programs on this computer": True,
            "stop your programs": abi < landlock.SIGNAL_ABI,
            "empty your files": abi < landlock.TRUNCATE_ABI,
            "change your files' permissions and dates": True,
        }
        why += ", and libseccomp is not installed"
        return cls(f"Landlock (ABI {abi})", why, tuple(gap for gap in gaps if gaps[gap]))

    def __str__(self) -> str:
        can = ", ".join([*self.gaps[:-1], f"and {self.gaps[-1]}"]) if self.gaps else ""
        if not self.means:
            return (
                f"Students' code is NOT isolated, because {self.why}. "
                f"It has limits on time and memory, but it can {can}."
            )
        if self.gaps:
            return (
                f"Students' code is only PARTLY isolated, by {self.means}, because {self.why}. "
                f"It cannot read your files or write in them, but it can {can}."
            )
        if self.why:
            return (
                f"Students' code runs isolated by {self.means}, because {self.why}. It has no "
                "network, cannot read or change your files, and cannot start or stop programs. "
                "It can tell whether a path exists, and that file's size and dates."
            )
        return (
            f"Students' code runs isolated by {self.means}: "
            "it has no network and cannot see your files."
        )
