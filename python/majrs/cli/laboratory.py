"""The commands that go through many profiles."""

from argparse import Namespace
from typing import Any

from ..experiments import api
from ..experiments.results import Census, Verdict
from ..model.errors import MajrsError, optional
from ..reports import census_page, plots
from .common import show, warn


def _running(options: Namespace) -> dict[str, Any]:
    names = ("samples", "seed", "culture", "shard", "out", "threads")
    return {"client": options.scheduler, **{name: getattr(options, name) for name in names}}


def _conclude(result: Census | Verdict, as_json: bool, plot: str | None = None) -> int:
    if isinstance(result, Census):
        show(result, census_page.census_page(result), as_json)
        if plot:
            plots.plot_sizes(result, plot)
        return 0
    if plot:
        raise MajrsError("These files hold a claim, which has no plot. Leave out --plot.")
    page = census_page.verdict_page if result.holds else census_page.counterexample_text
    show(result, page(result), as_json)
    return 0 if result.holds else 1


def census(options: Namespace) -> int:
    """Count the sizes of the rules' sets over many profiles.

    All profiles with N agents are counted exactly, or --samples are drawn.
    """
    if options.plot:
        plots.check_plot(options.plot)
    result = api.census(
        options.n, options.rules, weights=options.weights, joint=options.joint, **_running(options)
    )
    return _conclude(result, options.json, options.plot)


def verify(options: Namespace) -> int:
    """Test a claim on every profile, or on samples.

    If it is false, the exit status is 1, and the output is a counterexample that `report` reads.
    """
    return _conclude(api.verify(options.claim, options.n, **_running(options)), options.json)


def merge(options: Namespace) -> int:
    """Combine the shards of a census or a claim."""
    if options.plot:
        plots.check_plot(options.plot)
    result = api.merge(options.files, partial=options.partial, out=options.out)
    return _conclude(result, options.json, options.plot)


def reproduce(options: Namespace) -> int:
    """Recompute the paper, and compare each value with ours."""
    from ..experiments.paper import Reproduction

    try:
        if options.out:
            options.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise MajrsError(f"Cannot make the folder {options.out}: {error.strerror}.") from error
    result = Reproduction()
    show(result, census_page.reproduction_page(result), options.json)
    if options.out:
        plots.write_paper_tables(result, options.out)
        try:
            optional("matplotlib", "plot")
        except MajrsError as error:
            warn([f"The data is written, but not the figures. {error}"])
        else:
            plots.write_paper_figures(result, options.out)
    return 0 if result.confirmed else 1
