"""Random cases, over the ranges that docs/limits.md states."""

from ..core.draws import Draws, Keys
from ..parts.random_parts import random_layers, random_soil, random_tunnels


def random_case(draw: Draws) -> Keys:
    diameter, origin = draw.size(0.1, 4), draw.one_of(0, -17.3, 1e4)
    length = min(150, diameter * draw.size(3, 150))
    tunnels = random_tunnels(draw, draw.one_of(0, 1, 1, 1, 2), max(0.125, length * draw.size(0.02, 0.3)), origin)

    def pile(number: int) -> Keys:
        x = first + diameter * (number % 2) * spacing
        keys: Keys = {end: draw.one_of("free", "free", "pinned", "fixed", "guided") for end in ("head", "toe")}
        keys |= draw.optional(0.3, length=length * draw.between(0.5, 1), diameter=diameter * draw.between(0.5, 1))
        keys |= draw.optional(0.25, head_force=draw.signed(1, 1e3), head_moment=draw.signed(1, 1e3))
        return {"x": x, "y": diameter * (number // 2) * spacing} | keys

    def springs() -> Keys:
        modulus = draw.size(100, 1e7)
        return {"modulus": modulus} | draw.optional(0.5, shear_layer=modulus * diameter**2 * draw.size(0.01, 30))

    first, spacing = origin + length * draw.signed(0.03, 3), draw.size(1, 10)
    model = {"model": draw.one_of("vlasov-radial", "vlasov-layer", "winkler", "pasternak", "kerr")}
    foundation = (springs() if draw.maybe(0.15) else model) | draw.optional(
        0.3,
        shielding=draw.one_of("ratio", "none"),
        end_shear="beam",
        layer_width=draw.size(0.5, 20),
        decay=draw.between(0, 5),
        layer_state="plane-strain",
    )
    depths = [0, *draw.ascending(0, length, draw.whole(0, 12)), length]
    table = {"depth": depths, "horizontal": [draw.between(-0.01, 0.01) for _ in depths]}
    layers = random_layers(draw, length, lambda: random_soil(draw) | (springs() if draw.maybe(0.1) else {}))
    return ({"layers": layers} if draw.maybe(0.4) else {"soil": random_soil(draw)}) | {
        "free_field": draw.one_of("loganathan-poulos", "loganathan-poulos", "verruijt-booker", "series", table),
        "foundation": foundation,
        "tunnels": tunnels,
        "pile": {"length": length, "diameter": diameter, "youngs_modulus": draw.size(5e6, 2.1e8)},
        "piles": [pile(number) for number in range(draw.one_of(1, 1, 1, 2, 4, 6))],
    }
