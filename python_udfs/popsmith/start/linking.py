"""Joins a project to the dbt half that was installed with this Python package."""

import shutil
from pathlib import Path

import popsmith
from popsmith.core.errors import PopsmithError

# packages.yml names this, so that it holds no path of one machine and `dbt deps` keeps working.
LINK = ".popsmith"
_PARTS = ("macros", "models", "seeds", "tests/generic", "tests/marts")
_MARK_OF_A_COPY = ".copied_by_popsmith"


def dbt_half() -> Path:
    """In a wheel it lies inside the Python package; in a checkout it is the root."""
    package = Path(popsmith.__file__).resolve().parent
    bundled = package / "dbt_package"
    return bundled if (bundled / "dbt_project.yml").is_file() else package.parents[1]


def places(folder: Path) -> list[Path]:
    return [folder / LINK, folder / "dbt_packages" / "popsmith"]


def link(folder: Path) -> None:
    if not (folder / "dbt_project.yml").is_file():
        raise PopsmithError(f"{folder} has no dbt_project.yml. Start one with `popsmith init`.")
    for place in places(folder):
        if place.exists() and not place.is_symlink() and not (place / _MARK_OF_A_COPY).exists():
            raise PopsmithError(f"{place} was not made by popsmith. Move it away first.")
    for place in places(folder):
        if place.is_symlink():
            place.unlink()
        elif place.exists():
            shutil.rmtree(place)
        place.parent.mkdir(exist_ok=True)
        try:
            place.symlink_to(dbt_half(), target_is_directory=True)
        except OSError:  # Windows allows links only in developer mode
            _copy(place)


def _copy(place: Path) -> None:
    for part in _PARTS:
        shutil.copytree(dbt_half() / part, place / part)
    shutil.copy(dbt_half() / "dbt_project.yml", place)
    (place / _MARK_OF_A_COPY).touch()
