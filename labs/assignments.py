"""A lab's lesson by name, and one student's version of it."""

from functools import lru_cache
from importlib import import_module

from .catalogue import module_name
from .lesson import Assignment, Lesson
from .students import Draws


def lesson_of(lab: str) -> Lesson:
    return import_module(f".lessons.{module_name(lab)}", __package__).LESSON


@lru_cache(maxsize=32)
def assignment_of(lab: str, student: str) -> Assignment:
    return lesson_of(lab).assign(Draws(lab, student))
