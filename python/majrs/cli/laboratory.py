"""The commands that go through many profiles."""

from pathlib import Path
from typing import Annotated

import typer

from ..experiments import api
from ..experiments.results import Census, Verdict
from ..model.errors import MajrsError, optional
from ..reports import census_page, plots
from ..rules import RULES
from .common import Json, show, warn

N = Annotated[int, typer.Option("-n", metavar="N", help="The number of agents and of houses.")]
Samples = Annotated[
    int | None, typer.Option(metavar="K", help="Draw K profiles instead of taking all.")
]
Seed = Annotated[
    int | None, typer.Option(metavar="S", help="The seed of the samples.  [default: 0]")
]
Culture = Annotated[
    str | None,
    typer.Option(metavar="C", help="impartial, mallows:PHI or urn:ALPHA.  [default: impartial]"),
]
Shard = Annotated[
    str | None, typer.Option(metavar="I/K", help="Do only part I of K, counted from 0.")
]
Out = Annotated[
    str | None,
    typer.Option(
        metavar="FILE", help="Keep a checkpoint and the result. The same command resumes."
    ),
]
Threads = Annotated[
    int | None, typer.Option(metavar="T", help="Use T threads.  [default: one for each core]")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of a Dask scheduler.")
]
Plot = Annotated[
    str | None, typer.Option(metavar="OUT", help="Also draw the sizes, as .png, .svg or .pdf.")
]


def _conclude(result: Census | Verdict, as_json: bool, plot: str | None = None) -> None:
    if isinstance(result, Census):
        show(result, census_page.census_page(result), as_json)
        if plot:
            plots.plot_sizes(result, plot)
    elif plot:
        raise MajrsError("These files hold a claim, which has no plot. Leave out --plot.")
    elif result.holds:
        show(result, census_page.verdict_page(result), as_json)
    else:
        show(result, census_page.counterexample_text(result), as_json)
        raise typer.Exit(1)


def census(
    n: N,
    rules: Annotated[
        str, typer.Option(metavar="A,B", help=f"`all`, or any of: {', '.join(RULES)}.")
    ] = ",".join(api.DEFAULT_RULES),
    weights: Annotated[
        str | None,
        typer.Option(
            metavar="W",
            help="How profiles count: sorted (the paper's), classes or labelled.  [default: sorted]",
        ),
    ] = None,
    samples: Samples = None,
    seed: Seed = None,
    culture: Culture = None,
    joint: Annotated[
        bool, typer.Option("--joint", help="Also count the combinations of the rules' sizes.")
    ] = False,
    shard: Shard = None,
    out: Out = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Count the sizes of the rules' sets over many profiles.

    All profiles with N agents are counted exactly, or --samples are drawn.
    """
    if plot:
        plots.check_plot(plot)
    result = api.census(
        n,
        rules,
        weights=weights,
        samples=samples,
        seed=seed,
        culture=culture,
        joint=joint,
        shard=shard,
        out=out,
        threads=threads,
        client=scheduler,
    )
    _conclude(result, as_json, plot)


def verify(
    claim: Annotated[
        str,
        typer.Argument(
            metavar="CLAIM",
            help="Such as 'rank-maximal <= mckelvey', 'bordes == mckelvey' or 'size(popular) <= 4'.",
        ),
    ],
    n: N,
    samples: Samples = None,
    seed: Seed = None,
    culture: Culture = None,
    shard: Shard = None,
    out: Out = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Test a claim on every profile, or on samples.

    If it is false, the exit status is 1, and the output is a counterexample that `report` reads.
    """
    result = api.verify(
        claim,
        n,
        samples=samples,
        seed=seed,
        culture=culture,
        shard=shard,
        out=out,
        threads=threads,
        client=scheduler,
    )
    _conclude(result, as_json)


def merge(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="The files that --out wrote for the shards."),
    ],
    partial: Annotated[
        bool, typer.Option("--partial", help="Accept missing and unfinished shards.")
    ] = False,
    out: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write the result to a new file.")
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Combine the shards of a census or a claim."""
    if plot:
        plots.check_plot(plot)
    _conclude(api.merge(files, partial=partial, out=out), as_json, plot)


def reproduce(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also write the data as CSV, and the three figures."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Recompute the paper, and compare each value with ours."""
    from ..experiments.paper import Reproduction

    try:
        if out:
            out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MajrsError(f"Cannot make the folder {out}: {error.strerror}.") from error
    result = Reproduction()
    show(result, census_page.reproduction_page(result), as_json)
    if out:
        plots.write_paper_tables(result, out)
        try:
            optional("matplotlib", "plot")
        except MajrsError as error:
            warn([f"The data is written, but not the figures. {error}"])
        else:
            plots.write_paper_figures(result, out)
    if not result.confirmed:
        raise typer.Exit(1)
