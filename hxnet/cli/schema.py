"""`hxnet schema`: describe the scenario file to an editor."""

from hxnet.cli.common import print_json


def command() -> None:
    """Print the JSON Schema of a scenario file, for editors."""
    from hxnet.files.schema import scenario_schema

    print_json(scenario_schema())
