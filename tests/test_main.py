import json

import pytest

from main import main
from tests.known_plants import BEST, FOLDER

PLANT = str(FOLDER / "mixed-02")


def test_solve_check_and_simulate_agree(tmp_path, capsys):
    plan, run = str(tmp_path / "plan.csv"), str(tmp_path / "run.csv")
    assert main(["solve", PLANT, "--iterations", "100000", "--out", plan, "--json"]) == 0
    solved = json.loads(capsys.readouterr().out)
    assert {*solved} == {"objective", "bound", "status", "method", "seconds", "terms"}
    assert solved["objective"] == BEST["mixed-02"]
    assert main(["simulate", PLANT, plan, "--out", run, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["terms"] == solved["terms"]
    assert main(["check", PLANT, run]) == 0


def test_the_best_of_several_seeds_is_kept(capsys):
    def objective(*words):
        plant = str(FOLDER / "machine_shop_20")
        assert (
            main(["solve", plant, "--iterations", "3000", "--threads", "1", "--json", *words]) == 0
        )
        return json.loads(capsys.readouterr().out)["objective"]

    each = [objective("--seed", str(seed)) for seed in range(3)]
    assert len(set(each)) > 1
    assert objective("--seeds", "3") == min(each)


def test_a_broken_schedule_has_status_1(tmp_path, capsys):
    lines = (FOLDER / "mixed-02.schedule.csv").read_text().splitlines()
    first_step = next(line for line in lines if line.startswith("step"))
    (tmp_path / "plan.csv").write_text("\n".join(line for line in lines if line != first_step))
    assert main(["check", PLANT, str(tmp_path / "plan.csv")]) == 1
    assert first_step.split(",")[1] in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "nowhere"], "nowhere"),
        (["slove", PLANT], "Did you mean 'solve'"),
        (["solve", PLANT, "--time-limit", "-1"], "time limit"),
        (["solve", PLANT, "--method", "atc"], "Did you mean 'atcs'"),
        (["solve", PLANT, "--cluster", "here"], "--seeds"),
        (["solve", PLANT, "--out", "no/such/folder/plan.csv"], "folder"),
        (["solve", "example:nothing"], "example:supply-chain"),
    ],
)
def test_bad_usage_has_status_2_and_a_message(words, message, capsys):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out
