"""What a reader of a Taguchi analysis must be told, in plain words."""

from collections.abc import Iterator

from analysis.notes import Note, note, phrase
from analysis.stats._cells import listing
from analysis.stats.taguchi._anova import ERROR_TERMS
from analysis.stats.taguchi._response_tables import GOALS
from analysis.stats.taguchi.results import Taguchi


def taguchi_notes(result: Taguchi, *, separable: bool) -> tuple[Note, ...]:
    return (*_gaps(result, separable), *_error(result), *_terms(result), *_best(result))


def _gaps(result: Taguchi, separable: bool) -> Iterator[Note]:
    if result.missing_runs:
        yield note("missing_runs", "These runs have no result: {runs}.", runs=listing(result.missing_runs))
    if not result.orthogonal:
        yield note(
            "type_ii",
            "The results are not orthogonal, because runs or specimens are missing or uneven. "
            "Each factor is judged after all the others (least squares, type II sums of squares), "
            "so the contributions need not add up to 100 %.",
        )
    if not separable:
        yield note(
            "not_separable",
            "These runs cannot separate all the factors. The level means are plain averages, which mix "
            "their effects, and the ranks and best levels are only a guide. "
            "Test more runs, or pool a factor.",
        )
    elif not result.orthogonal:
        yield note(
            "adjusted_means", "Ranges, ranks and best levels use means adjusted for the other factors."
        )
    for effect in result.effects:
        if untested := [row.level for row in effect.levels if not row.runs]:
            yield note(
                "untested_level",
                "{factor} has no result at {levels}.",
                factor=effect.factor,
                levels=listing(untested),
            )


def _error(result: Taguchi) -> Iterator[Note]:
    error = result.error
    if error.df == 0:
        yield note(
            "saturated",
            "The factors use every degree of freedom, so there are no F tests and no interval. "
            "Read the contributions, pool the weakest factors, or test more specimens.",
        )
    elif error.mean_sq is None:
        yield note(
            "no_scatter", "No scatter is left to test against, so there are no F tests and no interval."
        )
    elif result.n > len(result.runs):
        yield note(
            "error_term",
            "Runs have replicates. The factors are tested against {error} (degrees of freedom: {df}).",
            error=phrase(ERROR_TERMS[error.kind]),
            df=error.df,
        )
    if error.mean_sq and error.df < 4:
        yield note(
            "few_df",
            "Degrees of freedom left for the scatter: {df}. Only large effects will show as significant.",
            df=error.df,
        )
    misfit = result.lack_of_fit
    if misfit and result.anova_against_runs:
        yield note(
            "tested_against_runs",
            "The replicates understate the error, so the conclusions and the intervals rest on the "
            "scatter between runs (degrees of freedom: {df}).",
            df=misfit.df,
        )
    elif result.n > len(result.runs) and not misfit and error.mean_sq:
        yield note(
            "only_replicates",
            "The terms use every degree of freedom between the runs, so they can only be tested against "
            "the replicates. If the specimens of a run share a batch, the p-values are too small: "
            "pool the weakest factors to check.",
        )
    if misfit and misfit.p is not None and result.anova_against_runs:
        yield note(
            "lack_of_fit",
            "Runs differ more than the factors and the replicates explain (p = {p:.2g}). "
            "Factors may interact, or the specimens of a run share a batch. "
            "Testing against the run means is then safer.",
            p=misfit.p,
        )
    if result.pooled:
        yield note(
            "pooled",
            "Pooled into the residual: {factors}. Pooling factors because they look weak makes "
            "the others look more significant than they are.",
            factors=listing(row.factor for row in result.pooled),
        )


def _terms(result: Taguchi) -> Iterator[Note]:
    if result.log_response:
        yield note(
            "log_scale",
            "The analysis is of the logarithm of the response, and its means are geometric means.",
        )
    factors = {effect.factor for effect in result.effects}
    for term in result.interaction_terms:
        if whole := [alias.term for alias in term.confounded_with if alias.share > 0.999]:
            yield note(
                "aliased_interaction",
                "In these runs {term} is the same column as {terms}. Its effect may be theirs.",
                term=term.term,
                terms=listing(whole),
            )
        if partly := [a.term for a in term.confounded_with if a.term in factors and a.share <= 0.999]:
            yield note(
                "overlapping_interaction",
                "{term} is partly confounded with {factors}. Each is judged after the others, so the "
                "contributions need not add up to 100 %.",
                term=term.term,
                factors=listing(partly),
            )


def _two_optima(result: Taguchi) -> Iterator[Note]:
    by_mean, by_sn = result.optimum_by_mean, result.optimum_by_sn
    pairs = zip(by_mean.levels, by_sn.levels, strict=True) if by_mean and by_sn else ()
    if differing := [one.factor for one, other in pairs if one.level != other.level]:
        yield note(
            "optima_differ",
            "The mean and the S/N ratio prefer different levels of {factors}. The S/N ratio gives more "
            "weight to scatter and to relative changes.",
            factors=listing(differing),
        )
    step = result.two_step
    if step and step.factor is None:
        yield note(
            "no_adjustment",
            "No factor moves the mean more than it moves the S/N ratio, so the mean was not brought to "
            "the target. Name a factor to adjust.",
        )
    elif step and not step.within_reach:
        yield note(
            "target_out_of_reach",
            "No tested level of {factor} brings the mean to the target of {target:g}. The nearest is shown.",
            factor=step.factor,
            target=step.target,
        )


def _best(result: Taguchi) -> Iterator[Note]:
    if all(table.goal != result.goal for table in result.signal_to_noise):
        yield note(
            "no_ratio",
            "There is no S/N table for “{goal}”, because some responses are zero or negative.",
            goal=phrase(GOALS[result.goal]),
        )
    yield from _two_optima(result)
    if result.goal == "nominal" and not result.two_step:
        yield note(
            "nominal",
            "The best levels give the least relative scatter. Bring the mean to its target with a factor "
            "that moves the mean but hardly the S/N ratio.",
        )
    if any(table.confounded_with for table in result.interactions):
        yield note(
            "confounded",
            "In this design an interaction between two factors can pass for the effect of a third, "
            "and the other way round. Read the interaction plots as hints.",
        )
    if result.prediction:
        yield from result.prediction.notes
    best = tuple(choice.level for choice in result.best)
    if all(run.levels != best for run in result.runs):
        yield note(
            "confirm",
            "No run had the best levels together. The prediction assumes that the effects add up, "
            "and picking the best of each flatters it. Confirm it with a test.",
        )
