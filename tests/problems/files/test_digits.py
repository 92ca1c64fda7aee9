import pytest

from tunnelcheck.problems.files.tables import Column, read_table


@pytest.mark.parametrize(
    ("cells", "millimetres"),
    [
        (["0.4", "25.4", "19", "0"], [0.1] * 4),
        (["0,40", "25,40", "0,00"], [0.01] * 3),
        (["25.41", "0.4123", "19", "0"], [0.01, 1e-4, 0.01, 1e-4]),
        (["2.54e1", "4.00E-01", "0.00e+00"], [0.1, 1e-3, 1e-3]),
        (["1 200", "30"], [1, 1]),
        (["1.5×10⁻² m", "2.5×10⁻² m"], [1, 1]),
    ],
)
def test_resolution_is_the_last_printed_digit_with_dropped_zeros_put_back(tmp_path, cells, millimetres):
    text = "x [m];settlement [mm]\n" + "".join(f"{10 * x};{cell}\n" for x, cell in enumerate(cells))
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    table = read_table(tmp_path / "a.csv", [Column("x", "m"), Column("settlement", "m")])
    assert 1000 * table.resolutions["settlement"] == pytest.approx(millimetres, rel=1e-12)
