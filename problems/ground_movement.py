"""Ground movement round any number of tunnels in an elastic half-plane."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from .errors import InputError
from .ground_mesh_settings import GroundMeshSettings
from .measures import Count, Length, Measure, Position
from .problem import Problem
from .soil import Soil
from .stations import Array, Profile, ProfileRequest
from .tunnel import Tunnel, check_tunnels_apart

MOST_TUNNELS = 50


class GroundProfile(ProfileRequest):
    """A horizontal line (give depth), a vertical line (give x) or a ring (give tunnel).

    With none of them it keeps the place of the default profile of its name, or else lies on the surface.
    """

    depth: Annotated[float, Measure("m", at_least=0, at_most=1e6)] | None = None
    """Of a horizontal line. Its stations are x."""
    x: Position | None = None
    """Of a vertical line. Its stations are depths."""
    tunnel: Annotated[Count, Field(ge=1)] | None = None
    """The tunnel that a ring goes round, counted from 1. Its stations are angles."""
    radius: Length | None = None
    """Of a ring. By default half a radius outside the wall, or half way to the surface or the next tunnel."""

    @classmethod
    def unit_of_stations(cls, keys: Mapping[str, Any]) -> str:
        return "m" if _ring_number(keys) is None else "deg"

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        given = [name for name in ("depth", "x", "tunnel") if self.given(name)]
        if len(given) > 1:
            raise InputError(f"has both {' and '.join(given)}; give depth or x for a line, or tunnel for a ring")
        if self.radius is not None and _ring_number(vars(self)) is None:
            raise InputError("radius belongs to a ring: say which tunnel it goes round")
        if self.name == "surface" and (self.depth or given not in ([], ["depth"])):
            raise InputError("the profile named surface lies at depth 0; give this one another name")
        return self


def _ring_number(keys: Mapping[str, Any]) -> int | None:
    """The tunnel that a profile goes round, by its key or by the default name that it takes over."""
    if keys.get("depth") is not None or keys.get("x") is not None:
        return None
    if keys.get("tunnel") is not None:
        return keys["tunnel"]
    stem, _, number = str(keys.get("name")).partition("-")
    return int(number) if stem == "ring" and number.isdecimal() and len(number) < 9 else None


@dataclass(frozen=True, eq=False)
class GroundStations(Profile):
    """A profile in the ground, with each station's place in m."""

    x: Array = field(kw_only=True)
    depth: Array = field(kw_only=True)


class GroundMovement(Problem):
    """Tunnels whose walls close in by a given volume loss, in ground with a free surface."""

    problem: Literal["ground-movement"] = "ground-movement"
    walls: Literal["free", "fixed", "pinned"] = "free"
    """free: each wall floats. fixed: walls cannot rotate. pinned: walls move as one and cannot rotate."""
    soil: Soil
    tunnels: Annotated[tuple[Tunnel, ...], Field(min_length=1, max_length=MOST_TUNNELS)]
    fe: GroundMeshSettings | None = None
    profiles: tuple[GroundProfile, ...] = ()

    def stations(self) -> dict[str, GroundStations]:
        """The surface to five axis depths beyond each tunnel, a ring round each, and the case's own profiles."""
        left = min(tunnel.x - 5 * tunnel.axis_depth for tunnel in self.tunnels)
        right = max(tunnel.x + 5 * tunnel.axis_depth for tunnel in self.tunnels)
        # Twenty stations to the shallowest axis depth, so that a wide layout does not step over a narrow trough.
        intervals = np.clip(20 * (right - left) / min(tunnel.axis_depth for tunnel in self.tunnels), 400, 4000)
        requests = [GroundProfile(name="surface", from_=left, to=right, count=2 * round(intervals / 2) + 1)]  # pyright: ignore[reportCallIssue]
        for number in range(1, len(self.tunnels) + 1):
            requests.append(GroundProfile(name=f"ring-{number}", stations=tuple(range(0, 360, 5))))
        by_name = {request.name: request for request in (*requests, *self.profiles)}
        return {name: self._place(request) for name, request in by_name.items()}

    def in_ground(self, x: Array, depth: Array) -> np.ndarray:
        """Which points lie in the ground. The surface and the walls do, to within round-off."""
        outside = [tunnel.distance_to_wall(x, depth) >= -1e-9 * tunnel.radius for tunnel in self.tunnels]
        return np.all(outside, axis=0) & (depth >= 0)

    def cautions(self) -> list[str]:
        stations = self.stations()
        return super().cautions() + [
            f"Profile {request.name}: {dropped} of its stations lie outside the ground and are left out."
            for request in self.profiles
            if (dropped := request.positions().size - stations[request.name].stations.size)
        ]

    def _place(self, request: GroundProfile) -> GroundStations:
        stations, number = request.positions(), _ring_number(vars(request))
        if number is not None:
            if not 1 <= number <= len(self.tunnels):
                raise InputError(
                    f"profile {request.name}: there is no tunnel {number}; the case has {len(self.tunnels)}"
                )
            tunnel = self.tunnels[number - 1]
            radius = request.radius or self._ring_radius(tunnel)
            x = tunnel.x + radius * np.cos(np.radians(stations))
            depth = tunnel.axis_depth - radius * np.sin(np.radians(stations))
            axis, description = "angle", f"a ring of radius {radius:.4g} m round tunnel {number}"
        elif request.x is not None:
            x, depth = np.full_like(stations, request.x), stations
            axis, description = "depth", f"a vertical line at x = {request.x:g} m"
        else:
            x, depth = stations, np.full_like(stations, request.depth or 0.0)
            axis = "x"
            description = f"a horizontal line at depth {request.depth:g} m" if request.depth else "the ground surface"
        kept = self.in_ground(x, depth)
        # A line drawn through a tunnel is a fair request; a listed station inside one is a mistake.
        if not kept.any() or (request.stations and not kept.all()):
            raise InputError(
                f"profile {request.name}: the station at {axis} = {stations[~kept][0]:g} lies inside a tunnel "
                "or above the surface; stations must lie in the ground"
            )
        gaps = tuple(int(index) + 1 for index in np.flatnonzero(np.diff(np.flatnonzero(kept)) > 1))
        return GroundStations(request.name, axis, stations[kept], description, gaps, x=x[kept], depth=depth[kept])

    def _ring_radius(self, tunnel: Tunnel) -> float:
        others = (other for other in self.tunnels if other is not tunnel)
        gaps = (float(other.distance_to_wall(tunnel.x, tunnel.axis_depth)) - tunnel.radius for other in others)
        return tunnel.radius + min(tunnel.radius, tunnel.cover, *gaps) / 2

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        check_tunnels_apart(self.tunnels)
        for request in self.profiles:
            self._place(request)
        return self
