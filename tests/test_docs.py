"""The manual's examples run, its links lead somewhere, and its references are complete."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import instances
import main
import shopwright
import simulation
import solvers
from shopwright.cli.entry import COMMANDS, parser_for

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^ *(?:shopwright|python launch\.py)( .*)?$", re.MULTILINE)
SECONDS = 0.2
MOST = {"time_limit": SECONDS, "iterations": 200, "replications": 20, "instances": 1, "seeds": 2}


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text("utf-8").replace("\\\n", " ")


def examples(page):
    return [block for block in FENCED.findall(text_of(page)) if block[0] in ("sh", "python")]


def commands(text):
    """The arguments of each command, but for those that open the window or are chores."""
    found = (shlex.split(line, comments=True) for line in COMMAND.findall(text))
    return [words for words in found if words and words[0] not in ("open", "test", "build")]


def parsed(words):
    """The options of a command; None if it only asks for help."""
    try:
        return parser_for(words[0]).parse_args(words)
    except SystemExit as leaving:
        assert leaving.code == 0, f"This is no command: {shlex.join(words)}"
        return None


def shortened(words, options):
    """Of a flag that is given twice, the last counts."""
    given = vars(options)
    lower = [name for name, most in MOST.items() if float(given.get(name) or 0) > most]
    if given.get("time_limit", 0) is None and not given.get("iterations"):
        lower.append("time_limit")
    if given.get("robust") and "replications" in given:
        lower.append("replications")
    return [*words, *(f"--{name.replace('_', '-')}={MOST[name]}" for name in lower)]


@pytest.fixture
def scratch(tmp_path, monkeypatch, qapp):
    """An empty folder but for the tutorial's file, in which searches are short."""
    (tmp_path / "docs").mkdir()
    shutil.copy(DOCS / "orders.csv", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHOPWRIGHT_HOME", str(tmp_path / "home"))
    solve = solvers.solve
    replicate = simulation.replicate

    def solve_briefly(plant, **options):
        return solve(plant, **options | {"time_limit": SECONDS})

    def replicate_briefly(plant, schedule, replications, **options):
        return replicate(plant, schedule, min(replications, MOST["replications"]), **options)

    monkeypatch.setattr(solvers, "solve", solve_briefly)
    monkeypatch.setattr(simulation, "replicate", replicate_briefly)  # shopwright looks it up there


def after_the_five_lines():
    """What a fragment with no imports of its own may take for granted."""
    plant = instances.load("example:supply-chain")
    modules = {module.__name__: module for module in (shopwright, instances, simulation, solvers)}
    return modules | {"plant": plant, "schedule": solvers.solve(plant).schedule}


@each([page for page in PAGES if examples(page)])
def test_the_examples_run_in_their_order(page, scratch):
    names = {"__name__": "__main__"}
    for language, code in examples(page):
        if language == "python":
            if len(names) == 1 and "import " not in code:
                names |= after_the_five_lines()
            exec(compile(code, page.name, "exec"), names)
        for words in commands(code) if language == "sh" else ():
            if "PLANT" not in words and (options := parsed(words)):
                assert main.main(shortened(words, options)) == 0, shlex.join(words)


@each([page for page in PAGES if commands(text_of(page))])
def test_even_commands_with_placeholders_have_real_flags(page):
    for words in commands(text_of(page)):
        parsed(words)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    targets = re.findall(r"\]\(([^)\s]+)\)", FENCED.sub("", text_of(page)))
    for target in (target for target in targets if "://" not in target):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


@each(PAGES)
def test_links_pictures_and_named_sources_exist(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file), f"{file.name}#{anchor}"
    folders = "benchmarks|docs|gui|instances|shopwright|simulation|solvers|tests"
    for path in re.findall(rf"(?:`|python )((?:{folders})/[\w/.-]+)", text_of(page)):
        assert (ROOT / path).exists()


def test_every_page_and_picture_is_linked():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    assert {*PAGES[1:], *(DOCS / "images").iterdir()} <= linked


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_and_flag_is_in_the_reference(command, capsys):
    page = text_of(DOCS / "command-line.md")
    parsed([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out.partition("\n\n")[0]))
    sections = {part.partition("\n")[0]: part for part in page.split("\n## ")}
    described = sections.get(command, "") + sections["Reading and writing files"]
    assert f"`{command} " in page
    assert flags <= set(re.findall(r"--[a-z-]+", described))


@pytest.mark.parametrize(
    "package", [shopwright, instances, simulation, solvers], ids=lambda module: module.__name__
)
def test_every_public_name_is_in_the_reference(package):
    listed = text_of(DOCS / "python.md").partition("## What is public")[2]
    assert set(package.__all__) <= set(re.findall(r"`(\w+)", listed))


def test_the_tutorial_tells_what_comes_of_its_shop():
    tables = instances.read_tables(DOCS / "orders.csv", start="2027-01-04 08:00")
    for row in tables["machines"].rows:
        row["site"] = "Site 2" if row["machine"] == "Paint booth" else "Site 1"
    tables |= instances.Tables.of(
        machines=tables["machines"].rows,
        lanes=[{"from_site": "Site 1", "to_site": "Site 2", "time": 30, "fleet": "Trucks"}],
        vehicles=[{"vehicle": "Truck", "fleet": "Trucks", "home": "Site 1", "capacity": 4}],
    )
    terms = solvers.solve(instances.build(tables), iterations=2000, threads=1).terms
    assert (terms["makespan"], terms["late_orders"], terms["tardiness"]) == (6.5 * 60, 1, 60)
