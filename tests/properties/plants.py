"""How an error is planted in a formula that both sides of a pair pass through."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from importlib import import_module

SIDES = ("tunnelcheck.analytical", "tunnelcheck.numerical")


def larger(result):
    return 1.05 * result


def first_larger(result):
    return (1.05 * result[0], *result[1:])


@dataclass(frozen=True)
class Plant:
    target: str  # "problems.crossing.model:JointSprings.openings", a function, a method or a property
    example: str
    methods: tuple[str, str]
    named_as: str | None  # words of `shares`; None if the verdict must catch it
    spoil: Callable = larger  # applied to what the formula returns
    changes: dict = field(default_factory=dict)  # to the example

    @property
    def module(self):
        return f"tunnelcheck.{self.target.partition(':')[0]}"

    def apply(self, monkeypatch):
        *classes, name = self.target.partition(":")[2].split(".")
        owner = reduce(getattr, classes, import_module(self.module))
        true = getattr(owner, name)

        def spoilt(*arguments, **options):
            return self.spoil(getattr(true, "fget", true)(*arguments, **options))

        modules = [module for key, module in sys.modules.items() if key.startswith("tunnelcheck.")]
        for module in modules:  # a cache would hide the error now, and keep it afterwards
            for key, item in list(vars(module).items()):
                if hasattr(item, "cache_clear") and item.__module__.startswith(SIDES):
                    monkeypatch.setattr(module, key, item.__wrapped__)
        for holder in [owner] if classes else [module for module in modules if vars(module).get(name) is true]:
            monkeypatch.setattr(holder, name, property(spoilt) if isinstance(true, property) else spoilt)
