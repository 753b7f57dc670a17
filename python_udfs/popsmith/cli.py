"""The `popsmith` command. Building stays dbt's job."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from popsmith import __version__
from popsmith.core.errors import PopsmithError
from popsmith.start import linking, starter, warming
from popsmith.start.dbt_command import dbt_command

_FOLDER = click.Path(file_okay=False, path_type=Path)
_EXISTING_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except (PopsmithError, OSError) as error:
        raise click.ClickException(str(error)) from None


@click.group()
@click.version_option(__version__)
def main() -> None:
    """Synthetic populations with dbt and DuckDB."""


@main.command()
@click.argument("folder", type=_FOLDER)
@click.option(
    "--populationsim",
    "configs",
    type=_EXISTING_FOLDER,
    multiple=True,
    help="A PopulationSim configs folder to translate. Repeat it for those it inherits from.",
)
@click.option("--data", type=_EXISTING_FOLDER, multiple=True, help="Its data folder or folders.")
def init(folder: Path, configs: tuple[Path, ...], data: tuple[Path, ...]) -> None:
    """Write a project in FOLDER that `dbt build` builds."""
    if data and not configs:
        raise click.UsageError("--data goes with --populationsim.")
    with _plain_errors():
        if configs:
            from popsmith.start.populationsim.translation import translate

            project = translate(list(configs), list(data), folder)
        else:
            project = starter.example_project()
        starter.write_project(project, folder)
    click.echo("\n".join([*project.remarks, f"Wrote {folder}. Next: cd {folder} && dbt build"]))


@main.command()
@click.argument("folder", type=_EXISTING_FOLDER, default=".")
def link(folder: Path) -> None:
    """Point the project in FOLDER at this installation, as after cloning it."""
    with _plain_errors():
        linking.link(folder)
    click.echo(f"{folder} uses popsmith {__version__}.")


@main.command()
def warm() -> None:
    """Compile the solvers, so that the first build need not."""
    with _plain_errors():
        warming.warm(click.echo)


@main.command(context_settings={"ignore_unknown_options": True})
@click.option("--format", type=click.Choice(["parquet", "csv", "populationsim", "covasim"]))
@click.option("--folder", help="Where to write. Default: export.")
@click.option("--run", help="A run's id or label, a scenario, or latest. Default: published.")
@click.option("--mart", "marts", multiple=True, help="For parquet and csv. Default: all.")
@click.option("--population", type=click.Choice(["reweighted", "simulated", "assembled"]))
@click.option("--age", help="For covasim: the column of ages.")
@click.option("--sex", help="For covasim: the column of sexes.")
@click.option("--female", help="For covasim: its value for women, unless that is spelt out.")
@click.argument("dbt_options", nargs=-1, type=click.UNPROCESSED)
def export(dbt_options: tuple[str, ...], **options: str | tuple[str, ...] | None) -> None:
    """Write a kept run to files. DBT_OPTIONS, such as --target, go to dbt."""
    arguments = json.dumps({name: value for name, value in options.items() if value})
    command = dbt_command("run-operation", "popsmith.export_run", "--args", arguments, *dbt_options)
    raise SystemExit(subprocess.run(command, check=False).returncode)
