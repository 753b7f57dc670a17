"""Writes a new project, and never over a file that is there."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from popsmith.core.errors import PopsmithError, listing
from popsmith.start import linking

_EXAMPLE = Path(__file__).parent / "example"
_PROJECT = """\
name: {name}
profile: {name}

flags:
  send_anonymous_usage_stats: false
  indirect_selection: buildable   # with --select, leave out the tests of models that are not built

vars:
  popsmith:
{settings}
"""
_PROFILE = """\
{name}:
  target: local
  outputs:
    local:
      type: duckdb
      path: population.duckdb
      threads: 2
      plugins:
        - module: popsmith.plugin
"""
_PACKAGES = f"""\
packages:
  # The dbt half of the installed popsmith. In a new clone or environment, run `popsmith link`.
  - local: {linking.LINK}
"""
_IGNORED = [linking.LINK, "dbt_packages/", "logs/", "target/", "*.duckdb", "*.duckdb.wal", ""]


@dataclass(frozen=True)
class NewProject:
    settings: str  # the `popsmith` var, as YAML
    files: dict[str, str]  # by path
    remarks: list[str] = field(default_factory=list)


def example_project() -> NewProject:
    files = {f"data/{path.name}": path.read_text("utf-8") for path in _EXAMPLE.glob("*.csv")}
    return NewProject((_EXAMPLE / "settings.yml").read_text("utf-8"), files)


def write_project(project: NewProject, folder: Path) -> None:
    # A fixed name, since the folder's could be a keyword, or the package's own.
    name, settings = "population_project", re.sub(r"(?m)^(?=.)", "    ", project.settings.rstrip())
    files = project.files | {
        "dbt_project.yml": _PROJECT.format(name=name, settings=settings),
        "profiles.yml": _PROFILE.format(name=name),
        "packages.yml": _PACKAGES,
    }
    wanted = [*(folder / path for path in files), *linking.places(folder)]
    if taken := sorted(str(path) for path in wanted if path.exists() or path.is_symlink()):
        raise PopsmithError(
            f"Nothing was written, because these exist: {listing(taken)}. Choose another folder."
        )
    if not (folder / ".gitignore").exists():
        files[".gitignore"] = "\n".join(_IGNORED)
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        with (folder / path).open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    linking.link(folder)
