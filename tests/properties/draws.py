"""Seeded draws, from which the random cases are built."""

import math

import numpy as np


class Draws:
    def __init__(self, seed):
        self.generator = np.random.default_rng(seed)

    def between(self, low, high):
        return float(self.generator.uniform(low, high))

    def size(self, low, high):
        """Every order of magnitude between the two is equally likely."""
        return math.exp(self.between(math.log(low), math.log(high)))

    def signed(self, low, high):
        return self.size(low, high) * self.one_of(-1, 1)

    def whole(self, low, high):
        return int(self.generator.integers(low, high + 1))

    def maybe(self, chance):
        return bool(self.generator.random() < chance)

    def one_of(self, *choices):
        return choices[self.generator.integers(len(choices))]

    def optional(self, chance, **keys):
        """Each of these keys with this chance."""
        return {key: value for key, value in keys.items() if self.maybe(chance)}

    def ascending(self, low, high, count):
        return sorted(self.between(low, high) for _ in range(count))
