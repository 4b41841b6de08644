"""Fill a template of this package. Whatever is put in is escaped."""

from functools import cache

import jinja2


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ahasp_planner.analysis"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["number"] = lambda value, digits=0: f"{value:,.{digits}f}"
    environment.filters["signed"] = lambda value: f"{round(value):+,}"
    environment.filters["percent"] = lambda share: f"{share:.1%}"
    return environment
