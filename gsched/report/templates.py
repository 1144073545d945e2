"""HTML from templates, in which every value stays text."""

from pathlib import Path
from typing import Any

import jinja2

from gsched.core.system.names import printable_lines


def render_template(template: Path, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(template.parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: printable_lines(value) if type(value) is str else value,  # markup is a subclass
    )
    return environment.get_template(template.name).render(**values)
