"""Categories of damage by limiting tensile strain (Boscardin and Cording 1989; Burland 1995)."""

from bisect import bisect_right

STRAIN_LIMITS = (5e-4, 7.5e-4, 1.5e-3, 3e-3)  # where categories 1 to 4 begin
CATEGORY_NAMES = ("0, negligible", "1, very slight", "2, slight", "3, moderate", "4 to 5, severe to very severe")


def damage_category(tensile_strain: float) -> int:
    """From 0 to 4, where 4 stands for "4 to 5". A strain on a limit takes the higher category."""
    return bisect_right(STRAIN_LIMITS, tensile_strain)
