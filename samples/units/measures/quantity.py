"""A number with a dimension."""

from dataclasses import dataclass

BASE_UNITS = ("kg", "m", "s", "A", "bit")


@dataclass(frozen=True)
class Quantity:
    value: float
    powers: tuple[int, ...] = (0,) * len(BASE_UNITS)

    def __mul__(self, other: Quantity) -> Quantity:
        return Quantity(self.value * other.value, tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __pow__(self, exponent: int) -> Quantity:
        return Quantity(self.value**exponent, tuple(power * exponent for power in self.powers))

    def dimension(self) -> str:
        pairs = zip(BASE_UNITS, self.powers, strict=True)
        return " ".join(name if power == 1 else f"{name}^{power}" for name, power in pairs if power) or "a number"

    def measured_in(self, unit: Quantity) -> float:
        if self.powers != unit.powers:
            raise ValueError(f"cannot convert {self.dimension()} to {unit.dimension()}")
        return self.value / unit.value
