"""Running the command in this process."""

import json

from flowtype_cli.app import app
from typer.testing import CliRunner


def run(*arguments, status=0, stdin=None):
    """The finished run, with `.stdout` and `.stderr`."""
    done = CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.stderr
    assert status == 0 or not done.stdout
    return done


def run_json(*arguments, stdin=None):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(run(*arguments, "--json", stdin=stdin).stdout, parse_constant=refuse)
