import inspect

import click
from click.testing import CliRunner

import fairpick as fp
from fairpick._cli.reading import with_instance

app = click.Group()


@app.command()
@with_instance
@click.argument("word")
@click.option("-t", "times", default=1)
def needs(instance: fp.Instance, word: str, times: int):
    print(instance.agents, instance.values, word * times)


@app.command()
@with_instance
def may_take(instance: fp.Instance | None = None):
    print(repr(instance))


def run(*arguments, text=""):
    return CliRunner().invoke(app, arguments, input=text)


def test_options_reach_the_reader_and_the_rest_the_command():
    flags = ["--transpose", "--header", "--no-agent-column", "--decimal", "comma", "-t", "2"]
    result = run("needs", "-", "ab", *flags, text="7;8\n1.200;5\n")
    assert result.stdout == "('7', '8') ((1200,), (5,)) abab\n"


def test_values_may_be_optional():
    assert run("may-take").stdout == "None\n"
    assert run("may-take", "-", text="5,3").stdout == "<Instance: 1 agents, 2 objects>\n"
    assert "--transpose needs a VALUES file" in str(run("may-take", "--transpose").exception)
    assert run("needs").exit_code == 2


def test_every_option_of_read_is_on_the_command_line():
    options = set(inspect.signature(fp.read).parameters) - {"source"}
    assert options == {parameter.name for parameter in may_take.params} - {"values"}
