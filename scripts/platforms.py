"""Says plainly where Wellworn cannot be installed. It runs on any Python, before anything else.

With --resolve, it checks each claim by resolving requirements.txt for that platform.
"""

import os
import platform
import subprocess
import sys
import tempfile

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# By system and machine: the least version of glibc or macOS, and uv's name for that.
PLATFORMS = {
    ("Linux", "x86_64"): ((2, 28), "x86_64-manylinux_2_28"),
    ("Linux", "aarch64"): ((2, 28), "aarch64-manylinux_2_28"),
    ("Darwin", "arm64"): ((14,), "aarch64-apple-darwin"),
    ("Windows", "AMD64"): ((), "x86_64-pc-windows-msvc"),
}


def refusal(python: str, system: str, machine: str, release: str) -> str:
    if python not in PYTHONS:
        return (
            f"Wellworn needs Python {PYTHONS[0]} to {PYTHONS[-1]}, and this is {python}. "
            "Name another: make PYTHON=python3.12"
        )
    version = tuple(int(part) for part in release.split(".") if part.isdigit())
    if (system, machine) in PLATFORMS and version >= PLATFORMS[system, machine][0]:
        return ""
    return (
        f"Some of Wellworn's libraries have no wheels for this {system} on {machine}. They have "
        "for Linux with glibc 2.28 or later, macOS 14 or later on Apple silicon, and Windows on "
        "x64. A Linux container, or on Windows WSL, gets round that."
    )


def resolves(python: str, target: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            "uv",
            "pip",
            "install",
            "-q",
            "--dry-run",
            "--only-binary",
            ":all:",
            "--target",
            folder,
        ]
        command += [
            "--python-version",
            python,
            "--python-platform",
            target,
            "-r",
            "requirements.txt",
        ]
        settings = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0"}
        return subprocess.run(command, env=settings, check=False).returncode == 0


if __name__ == "__main__":
    if "--resolve" in sys.argv:
        sys.exit(
            not all(resolves(each, target) for each in PYTHONS for _, target in PLATFORMS.values())
        )
    here = platform.system()
    is_x64 = here == "Windows" and "AMD64" in sys.version  # which Windows on ARM runs too
    own = platform.mac_ver()[0] if here == "Darwin" else platform.libc_ver()[1]
    sys.exit(
        refusal(
            "{}.{}".format(*sys.version_info), here, "AMD64" if is_x64 else platform.machine(), own
        )
        or None
    )
