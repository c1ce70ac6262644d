"""A command's `--help`: its flags by subject, the common ones first, and an example."""

from collections.abc import Sequence

import click

from strataplan.cli.flags import FieldOption

# A flag that is not listed here goes with the object that holds its field, or else last.
_SUBJECTS = {
    "What the survey measures": "variables guess sd per_unit ratio subgroup history drift ratio_on regression_on",
    "The goal": "cv margin_of_error domain_cv domain_margin confidence sample_size budget sample_sizes budgets points "
    "target precision method methods",
    "Strata": "strata domains stratify_by cut_by strata_count cuts take_all min_population candidates",
    "Clusters": "cluster_size cluster_id icc take clusters within stage",
    "Drawing": "id seed reserves selection_method size selection replicates",
    "Costs and response": "cost fixed_cost response_rate min_respondents",
    "Output": "output sample title assignments",
    "More on the variables": "history_weight predictors assurance residuals variable_weight variable_estimand "
    "design_effect total unit_cv",
    "Reading FILE": "sheet encoding missing files",
    "Other": "",
}
EXAMPLES = {
    "design": "people.csv --guess satisfied=50% --domains region \\\n    --domain-margin region=5% --sample sample.csv",
    "draw": "firms.csv --strata plan.json --id firm --sample sample.csv",
    "verify": "next.csv --strata plan.json --replicates 1000",
    "preview": "firms.xlsx --sheet 2027",
    "summarise": "firms.csv --stratify-by region,size --variables staff \\\n    -o strata.csv",
    "allocate": "bethel strata.csv --cv 3% -o plan.csv -o report.html",
    "evaluate": "plan.csv --cv 3%",
    "compare": "strata.csv --sample-size 300",
    "frontier": "strata.csv --method extended-neyman --points 5",
    "stratify": "firms.csv --variables staff,turnover --sample-size 200 \\\n    --strata-count 4",
}


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write(f"  strataplan {self.name} {EXAMPLES[str(self.name)]}\n")
        places = [(subject, name) for subject, names in _SUBJECTS.items() for name in names.split() or [""]]
        names = [name for _, name in places]
        rows: dict[str, list[tuple[str, str]]] = {}
        for param in sorted(self.get_params(ctx), key=lambda param: _place(param, names)):
            if isinstance(param, click.Option) and (row := param.get_help_record(ctx)):
                rows.setdefault(places[_place(param, names)][0], []).append(row)
        for subject, listed in rows.items():
            with formatter.section(subject):
                formatter.write_dl(listed)


def _place(param: click.Parameter, names: Sequence[str]) -> int:
    holder = param.path[0] if isinstance(param, FieldOption) else ""
    return next(names.index(name) for name in (str(param.name), holder, "") if name in names)
