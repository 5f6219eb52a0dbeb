"""Lets editors and type checkers follow an editable install. `make` runs it.

Setuptools maps our folders to one package with an import hook, which no static tool can see. So this lays the package
out in the environment as links. A linked folder shows its new files at once.
"""

import shutil
import sys
import sysconfig
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["package-dir"]
    top = ROOT / folders.pop("tidyroute")
    wanted = {path.name: path for path in top.iterdir() if path.name != "__pycache__"}
    wanted |= {name.removeprefix("tidyroute."): ROOT / folder for name, folder in folders.items()}
    package = Path(sys.prefix) / "links" / "tidyroute"
    if {path.name: path.readlink() for path in package.glob("*") if path.is_symlink()} != wanted:
        shutil.rmtree(package, ignore_errors=True)
        package.mkdir(parents=True)
        for name, target in wanted.items():
            (package / name).symlink_to(target, target.is_dir())
    (Path(sysconfig.get_path("purelib")) / "tidyroute-links.pth").write_text(f"{package.parent}\n")


if __name__ == "__main__":
    main()
