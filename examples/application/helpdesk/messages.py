"""The application loads its own prompts, and knows nothing of promptbook."""
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

environment = Environment(loader=FileSystemLoader(Path(__file__).parent / "prompts"), trim_blocks=True)
environment.filters["money"] = lambda amount: f"£{amount:.2f}"


def render(name, **values):
    return environment.get_template(f"{name}.j2").render(values)
