"""However a table is dressed, it gives the clean table's numbers or a refusal, and never another number."""

import random

import pytest

from tunnelcheck.problems import InputError
from tunnelcheck.problems.files.tables import Column, read_table

from .dressed_tables import HABITS, clean, column_numbers, save

WANTED = (Column("x", "m", ("offset", "distance", "chainage")), Column("settlement", "m"), Column("horizontal", "m"))


def assert_reads_clean(path, draw, habits):
    table = clean(draw)
    for habit in habits:
        habit(table)
    save(table, path)
    read = read_table(path, WANTED, date=table.date)
    assert list(read.columns) == ["x", "settlement"]
    assert read.columns["x"].tolist() == table.x
    assert 1000 * read.columns["settlement"] == pytest.approx(table.millimetres, rel=1e-14)
    assert sum(last - first + 1 for first, last in read.account.rows_used) == len(table.x)


@pytest.mark.parametrize("habit", [habit for habit in HABITS if habit is not column_numbers])
def test_each_habit_reads(tmp_path, habit):
    for seed in range(8):
        assert_reads_clean(tmp_path / "table", random.Random(seed), [habit])


@pytest.mark.slow
def test_any_mix_of_habits_gives_the_clean_numbers_or_a_refusal(tmp_path):
    refused, count = 0, 300
    for seed in range(count):
        draw = random.Random(seed)
        share = draw.uniform(0.1, 0.5)
        try:
            assert_reads_clean(tmp_path / "table", draw, [habit for habit in HABITS if draw.random() < share])
        except InputError:
            refused += 1
    assert refused < 0.1 * count  # a reader that refused everything would pass the rest
