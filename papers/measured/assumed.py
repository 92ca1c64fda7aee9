"""The inputs that the sources do not give. They were fixed before the first run: never tune them to a measurement."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Assumption:
    label: str
    unit: str
    value: float | str
    ends: tuple[float | str, ...]  # of its plausible range, or the other reading
    reason: str

    def text(self, value: float | str) -> str:
        return f"{value} {self.unit}".strip()

    def statement(self, value: float | str) -> str:
        return f"{self.label} {self.text(value)}" if isinstance(value, str) else f"{self.label} = {self.text(value)}"


CENTRIFUGE = {
    "modulus": Assumption("Young's modulus", "MPa", 25, (10, 75), "ASREpy's assumption"),
    "poissons_ratio": Assumption("Poisson's ratio", "", 0.25, (0.15, 0.35), "ASREpy's assumption"),
    "unit_weight": Assumption("Unit weight", "kN/m3", 16, (14.5, 17.5), "Dry sand"),
    "k0": Assumption("K0", "", 0.45, (0.35, 0.7), "About 1 − sin φ"),
    "friction": Assumption("Friction angle", "deg", 35, (32, 42), "Medium to dense sand"),
    "dilation": Assumption("Dilation angle", "deg", 10, (0, 20), "Medium to dense sand"),
    "cohesion": Assumption("Cohesion", "kPa", 1, (0.2, 5), "Dry sand has none, but the free surface needs a little"),
    "base": Assumption("Depth of the rigid base", "m", 22.5, (17, 45), "The box's floor, at two axis depths"),
    "convergence": Assumption("Shape of the convergence", "", "oval", ("uniform",), "The tool's default"),
    "width_factor": Assumption("Peck's width factor", "", 0.35, (0.25, 0.5), "Usual for sand; 0.5 is usual for clay"),
    "reach": Assumption("Half length of the fitted trough", "m", 22.5, (17, 34), "Two axis depths"),
}

TOULOUSE = {
    "base": Assumption("Depth of the rigid base", "m", 35, (25, 60), "About two diameters below the invert"),
    "relaxation": Assumption("Stress released before lining", "", 0.5, (0.2, 0.8), "The middle of what is possible"),
    "k0_on": Assumption("K0 acts on", "", "effective stress", ("total stress",), "The usual meaning"),
    "lining_modulus": Assumption("Modulus of the lining", "GPa", 35, (15, 40), "Concrete; the low end is for joints"),
    "cohesion": Assumption("Cohesion of the top 4 m", "kPa", 5, (1, 20), "Fill"),
    "dilation": Assumption("Dilation of the top 4 m", "deg", 0, (25,), "Fill"),
    "volume_loss": Assumption("Volume loss", "%", 0.3, (0.1, 1), "An earth-pressure shield in stiff ground"),
    "convergence": Assumption("Shape of the convergence", "", "oval", ("uniform",), "The tool's default"),
    "width_factor": Assumption("Peck's width factor", "", 0.5, (0.4, 0.6), "Usual for clay"),
}
