"""A student's number, and the inputs that it seeds."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass
from statistics import NormalDist

from ..problems import InputError


def student_number(typed: str) -> str:
    """The number in its one spelling. It goes into a file's name, hence the few characters."""
    number = unicodedata.normalize("NFKC", typed).strip().upper().replace("/", "-")
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9-]{0,29}", number):
        raise InputError("a student number is 1 to 30 letters, digits, hyphens or slashes, as in 20260042")
    return number


@dataclass(frozen=True)
class Draws:
    """Random inputs by label. They come from a hash, so student and marker agree whatever their library versions."""

    lab: str
    student: str

    def between(self, label: str, low: float, high: float, step: float) -> float:
        """One of low, low + step, ..., high."""
        count = round((high - low) / step) + 1
        return round(low + step * int(count * self._uniform(label)), 9)

    def normal(self, label: str) -> float:
        return NormalDist().inv_cdf(self._uniform(label))

    def _uniform(self, label: str) -> float:
        digest = hashlib.sha256(f"{self.lab}|{self.student}|{label}".encode()).digest()
        return (int.from_bytes(digest[:6], "big") + 0.5) / 2**48
