"""The field's layouts are known by their content. The instances here are made up."""

import pytest

import instances

TAILLARD = """number of jobs, number of machines, initial seed, upper bound and lower bound :
   3   2   8736   20   18
processing times :
 {} 2 3
 4 5 6
"""
TAILLARD_JOBS = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
  2 2 84 39 12 10
Times
 3 4
 5 0
Machines
 2 1
 1 2
"""


def work(plant):
    return [
        [{machine: mode.duration for machine, mode in task.options.items()} for task in tasks]
        for tasks in plant.by_order.values()
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# two jobs\n2 2\n1 3 0 4\n0 5 1 0\n", [[{"M1": 3}, {"M0": 4}], [{"M0": 5}, {"M1": 0}]]),
        ("2 2\r\n2 3 1 4\r\n1 5 2 0", [[{"M2": 3}, {"M1": 4}], [{"M1": 5}, {"M2": 0}]]),
        (TAILLARD_JOBS, [[{"M2": 3}, {"M1": 4}], [{"M1": 5}, {"M2": 0}]]),
        (
            "2\t3\t1.33\n2 2 1 5 3 4 1 2 7\n1 1 3 9\n",
            [[{"M1": 5, "M3": 4}, {"M2": 7}], [{"M3": 9}]],
        ),
        ("1 2\n1 2 0 5 1 4\n", [[{"M0": 5, "M1": 4}]]),
    ],
)
def test_job_shops(text_file, text, expected):
    plant = instances.load(text_file(text, "instance"))
    assert work(plant) == expected
    assert plant.objective == {"makespan": 1}
    assert not any(machine.line for machine in plant.machines.values())


def test_taillards_flow_shops_are_lines_and_come_several_to_a_file(text_file, refusal):
    path = text_file(TAILLARD.format(1) + TAILLARD.format(9), "tai.txt")
    first = instances.load(path)
    assert work(first)[0] == [{"F1-M1": 1}, {"F1-M2": 4}]
    assert {machine.line for machine in first.machines.values()} == {"F1"}
    assert "instance 1 of 2" in str(first.warnings[0])
    assert work(instances.load(path, instance=2))[0][0] == {"F1-M1": 9}
    assert "from 1 to 2" in refusal(path, instance=3)


def test_a_distributed_flow_shop_has_a_site_for_each_factory(text_file):
    plant = instances.load(text_file("2 2\n3\n\t0\t5\t1\t7\n\t0\t8\t1\t3\n", "d.txt"))
    assert plant.sites == ("F1", "F2", "F3")
    assert work(plant)[1][1] == {"F1-M2": 3, "F2-M2": 3, "F3-M2": 3}


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n1 3 0 4\n0 5 1 1\n",
        "2 2\n1 3 0 4\n0 5\n",
        "1 2\n7 3 0 4\n",
        "1 2\n1 -3 0 4\n",
        "1 2\n9999999\n0 1 1 1\n",
        "9999999 9999999\n1\n",
    ],
)
def test_a_broken_instance_is_refused(text_file, refusal, text):
    assert "benchmark" in refusal(text_file(text, "x.txt"))
