"""How to run what was built for another platform. The shell must have read the settings of `install-cross`."""

import os
import platform
from dataclasses import dataclass
from pathlib import Path

import peers


@dataclass(frozen=True)
class Target:
    # `None` is this machine.
    triple: str | None = None

    @property
    def is_windows(self) -> bool:
        return "-windows" in (self.triple or "")

    @property
    def flags(self) -> list[str]:
        return [f"--target={self.triple}"] if self.triple else []

    @property
    def environment(self) -> dict[str, str]:
        """All that a program under test gets."""
        if not self.triple:
            return peers.BARE
        emulators = {name: value for name, value in os.environ.items() if name.startswith(("WINE", "QEMU_"))}
        # Windows would otherwise write pipes in its code page, and the expectations are in UTF-8.
        return {**peers.BARE, **emulators, **({"PYTHONIOENCODING": "utf-8"} if self.is_windows else {})}

    def command(self, output: Path) -> list[Path]:
        """Runs what `ophid build -o OUTPUT` has made."""
        if self.is_windows:
            return [Path("wine"), output.with_suffix(".exe")]
        machine = self.triple.partition("-")[0] if self.triple else platform.machine()
        return [output] if machine == platform.machine() else [Path(f"qemu-{machine}"), output]

    def as_recorded(self, printed: bytes) -> bytes:
        return printed.replace(b"\r\n", b"\n") if self.is_windows else printed
