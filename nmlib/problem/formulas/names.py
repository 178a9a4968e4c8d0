"""What a problem calls its function and its variables, in plain text and in LaTeX."""

import re
import unicodedata
from typing import NamedTuple

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta",
    "η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu",
    "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "varphi",
    "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta",
    "Λ": "Lambda", "Ξ": "Xi", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
SPELT = {word: letter for letter, word in GREEK.items()} | {"epsilon": "ε", "phi": "φ"}
LETTER = f"[A-Za-z{''.join(GREEK)}]"
SUBSCRIPT = r"[₀-₉]+|_[0-9]+|_[A-Za-z]|_\{ *[A-Za-z0-9]+ *\}"
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def read_name(typed: str) -> str:
    """One spelling for each name: x1 for x_{1} and x₁, θ for \\theta. It is "" for no name."""
    typed = re.sub(r"[\s{}\\]", "", unicodedata.normalize("NFKC", typed))
    match = re.fullmatch(rf"({LETTER}+)(?:_?([0-9]+)|_([A-Za-z0-9_]+))?", typed)
    if not match:
        return ""
    stem, number, word = match.groups()
    subscript = f"_{word}" if word else str(int(number)) if number else ""
    return SPELT.get(stem, stem) + subscript


def split(name: str) -> tuple[str, str]:
    """A name's stem and its subscript: x and 1 for x1, v and max for v_max."""
    stem, subscript = re.split(r"_|(?=\d)|$", name, maxsplit=1)
    return stem, subscript


def symbol(name: str) -> str:
    """A name in LaTeX. Names hold only letters, digits and underscores, so all is escaped."""
    stem, subscript = split(name)
    return _letters(stem) + (f"_{{{_letters(subscript)}}}" if subscript else "")


def _letters(word: str) -> str:
    text = "".join(f"\\{GREEK[c]} " if c in GREEK else c for c in word).replace("_", r"\_").strip()
    return text if len(word) == 1 or word.isdecimal() else rf"\mathrm{{{text}}}"


class Notation(NamedTuple):
    """The names in a problem of n variables. `notation(f, n)` gives it for any f."""

    function: str  # "f", or "P" after the heading P(R, X) =
    variables: tuple[str, ...]  # as typed, in the order of a point's numbers: "x1", "R", "θ"

    @property
    def own(self) -> bool:
        """Whether the variables are anything but x1, x2, …, or a lone x."""
        usual = tuple(f"x{i}" for i in range(1, len(self.variables) + 1))
        return self.variables not in (usual, ("x",))

    @property
    def symbols(self) -> list[str]:
        """Each variable in LaTeX, without dollar signs."""
        return [symbol(name) for name in self.variables]

    @property
    def labels(self) -> list[str]:
        """Each variable in plain text: x₁, R, θ."""
        return [
            name.translate(_LOWERED) if split(name)[1].isdecimal() else name
            for name in self.variables
        ]

    @property
    def point(self) -> str:
        """A point in plain text: x, t or (R, X)."""
        return self._together(self.labels)

    @property
    def point_latex(self) -> str:
        return self._together(self.symbols)

    def call(self, function: str = "") -> str:
        """The function at a point, in LaTeX: f(x) or P(R, X)."""
        return f"{symbol(function or self.function)}({self.point_latex.strip('()')})"

    def _together(self, names: list[str]) -> str:
        if not self.own:
            return "x"
        return names[0] if len(names) == 1 else f"({', '.join(names)})"
