"""The page that runs a plan many times, shows which orders are at risk, and makes it robust."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QToolButton

from gui.document import Document
from gui.files import FileCommands
from gui.gantt import Chart
from gui.jobs import simulating
from gui.replay import MOST_RUNS, SpreadBox, policy_box, run_box
from gui.risk.report import RiskReport, on_time_shares
from gui.toolkit import IntegerBox, WindowPage, action, beside, icon, label, stretch
from gui.work import BackgroundJob, RunController, WorkerProcess
from instances.files import Scenario, write_table

if TYPE_CHECKING:
    from simulation import Risk
    from simulation.risk import Offer, PolicyResult

_INVITATION = (
    "Press Simulate to run the plan many times, with varying times and breakdowns,\n"
    "and see which orders are at risk."
)
_TABLES = ("orders", "resources", "replications", "policies")
_USUAL_RUNS = 200  # gives a share to within 7 points, at 95% confidence


class RiskPage(WindowPage):
    """Its results are dropped as soon as the plant or the plan changes.

    The report shows them as they come. `risk` is set only once the runs have ended or were stopped.
    """

    replay_asked = Signal(object)  # the options of `replay`
    measured = Signal(object)  # each order's share of runs on time

    def __init__(self, document: Document, worker: WorkerProcess, files: FileCommands) -> None:
        super().__init__()
        self._document = document
        self._files = files
        self._controller = RunController(self, worker)
        self.stop_action = self._controller.stop_action
        self._options: dict[str, Any] = {}
        self.risk: Risk | None = None
        self.offer: Offer | None = None
        self.comparison: dict[str, PolicyResult] = {}
        self._chart: Chart | None = None  # of the plan that the report is about
        self._wanted = 0
        self._build_tools()
        self._controller.progress_bar.setFixedHeight(4)
        self.message = label(wrap=True)
        self.use_button = QPushButton("Use this plan")
        self.use_button.clicked.connect(self._use_offer)
        self._notice = beside(stretch(self.message), self.use_button, margin=12)
        self._invitation = label(role="muted")
        self.report = RiskReport()
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for part, share in (
            (self._controller.progress_bar, 0),
            (self._notice, 0),
            (self._invitation, 1),
            (self.report, 1),
        ):
            self.column.addWidget(part, share)
        self.report.histogram.picked.connect(self._replay)
        self.report.policies.currentItemChanged.connect(self._show_chosen)
        for signal in (document.plant_changed, document.plan_changed):
            signal.connect(self._forget)
        for signal in (self._controller.started, self._controller.ended):
            signal.connect(self.outdate)
        self._forget()

    def _build_tools(self) -> None:
        self.run_action = action(self, "Simulate", self._simulate, "dice-multiple-outline")
        self.compare_action = action(self, "Compare policies", self._compare, "scale-balance")
        self.compare_action.setToolTip("Run the plan under every policy, with the same luck")
        self.robust_action = action(self, "Make robust", self._make_robust, "shield-check-outline")
        self.robust_action.setToolTip(
            "Search for a plan with slack where delay costs, and simulate it"
        )
        self.count = IntegerBox(
            minimum=2, maximum=MOST_RUNS, value=_USUAL_RUNS, singleStep=100, suffix=" runs"
        )
        self.count.setAccessibleName("Number of runs")
        self.spread = SpreadBox(self._document)
        self.policy = policy_box()
        self.run_number = run_box()
        self.worst_action = action(
            self, "Replay the worst", self._replay_worst, "motion-play-outline"
        )
        self.replay_action = action(self, "Replay", lambda: self._replay(self.run_number.value()))
        self.export_actions = {
            table: action(self, f"The {table}…", partial(self._export, table)) for table in _TABLES
        }
        export = QToolButton()
        menu = QMenu(self)
        menu.addActions(list(self.export_actions.values()))
        export.setText("Export")
        export.setIcon(icon("export"))
        export.setMenu(menu)
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        export.setToolTip("Export")
        tools = self.tools
        tools.addActions(
            [self.run_action, self.compare_action, self.robust_action, self.stop_action]
        )
        tools.addSeparator()
        for widget in (self.count, self.spread, self.policy, stretch()):
            tools.addWidget(widget)
        self._for_results = [self.worst_action, self.replay_action]
        tools.addActions(self._for_results)
        self._for_results += [tools.addWidget(self.run_number), tools.addWidget(export)]

    def _forget(self) -> None:
        self._controller.forget()
        self.risk = None
        self.comparison = {}
        self._chart = None
        self._say("")

    def _say(self, message: str, offer: "Offer | None" = None) -> None:
        self.offer = offer
        self.message.setText(message)
        self.outdate()

    def refresh(self) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        running = self._controller.running
        ready = bool(plant and scenario)
        for command in (self.run_action, self.compare_action, self.robust_action):
            command.setEnabled(ready and not running)
        self._controller.progress_bar.setVisible(running)
        for command in self._for_results:
            command.setEnabled(self.risk is not None)
        self._notice.setVisible(bool(self.message.text()))
        self.use_button.setVisible(self.offer is not None)
        self._invitation.setText(
            "" if running else _INVITATION if ready else "Solve first, to have a plan to test."
        )
        self.export_actions["policies"].setEnabled(bool(self.comparison))
        self._invitation.setVisible(self._chart is None)
        self.report.setVisible(self._chart is not None)

    def _start(
        self, function: Callable[..., object], finished: Callable[[Any], None], *more: object
    ) -> None:
        document = self._document
        if document.scenario is None:
            return
        wanted = self.count.value()
        options = {
            "seed": 0,
            "spread": self.spread.share,
            "policy": self.policy.currentData(),
        }

        def take_over() -> None:
            """Until the first results come, the old ones stay, with the options that they had."""
            if self._options is not options:
                self._options = options
                self._wanted = wanted
                self.risk = None
                self.comparison = {}
                self.report.show_policies({})

        def reported(report: "tuple[float, str] | dict[str, PolicyResult]") -> None:
            if isinstance(report, dict):
                take_over()
                self._show_results(report, is_final=False)
            else:
                share, text = report
                self._controller.show_progress(share)
                self.message.setText(text or self.message.text())

        def arrived(value: object) -> None:
            if value:
                take_over()
            finished(value)

        self._say("Starting…")
        arguments = document.tables, document.scenario.schedule, wanted, options, *more
        self._controller.run(BackgroundJob(arrived, self._say, reported), function, *arguments)

    def _simulate(self) -> None:
        self._start(simulating.replicate, self._show_results)

    def _compare(self) -> None:
        self._start(simulating.replicate, self._show_results, True)

    def _make_robust(self) -> None:
        self._start(simulating.make_robust, self._offered)

    def _show_results(self, results: dict[str, "PolicyResult"], is_final: bool = True) -> None:
        self.comparison = results if len(results) > 1 else {}
        self.report.show_policies(self.comparison)
        policy = self.report.policies.policy or next(iter(results))
        self._options["policy"] = policy
        self._show(results[policy].risk, is_final)

    def _show_chosen(self) -> None:
        if self.comparison:
            self._show_results(self.comparison, is_final=self.risk is not None)

    def _show(self, risk: "Risk", is_final: bool = True) -> None:
        plant = self._document.plant
        scenario = self._document.scenario
        if not (plant and scenario):
            return
        self._chart = self._chart or Chart(plant, scenario.schedule)
        self.run_number.setMaximum(risk.replications - 1)
        self.report.show_risk(self._chart, risk, self._wanted)
        warned = round(risk.warned * risk.replications)
        note = (
            f"In {warned:,} of {risk.replications:,} runs a waiting limit, pin or sequence was "
            "broken. Replay one to see where."
        )
        self._say(note if risk.warned and not self.comparison else "")
        if is_final:
            self.risk = risk
            self.measured.emit(on_time_shares(plant, risk))

    def _offered(self, offer: "Offer | None") -> None:
        if offer is None or self._document.plant is None:
            self._say("")
            return
        self._show(offer.current)
        self._say(
            " ".join(offer.describe(self._document.plant)), offer if offer.is_better else None
        )

    def _use_offer(self) -> None:
        if offer := self.offer:
            scenario = Scenario(offer.schedule, self._document.fingerprint, method="make robust")
            self._document.set_plan("Make robust", scenario, "Robust")
            self._show(offer.risk)
            self.told.emit("The robust plan is in use, as a scenario of its own.")

    def _replay_worst(self) -> None:
        if self.risk:
            self._replay(self.risk.worst)

    def _replay(self, number: int) -> None:
        self.run_number.setValue(number)
        self.replay_asked.emit(self._options | {"replication": number})

    def _export(self, name: str) -> None:
        from simulation.risk import order_table, policy_table, replication_table, resource_table

        plant = self._document.plant
        risk = self.risk
        files = self._files
        if (
            plant
            and risk
            and (path := files.choose_target(f"Export the {name}", "CSV files (*.csv)", ".csv"))
        ):
            tables = (
                order_table(plant, risk),
                resource_table(risk),
                replication_table(risk),
                policy_table(self.comparison),
            )
            files.write(path, lambda: write_table(tables[_TABLES.index(name)], path, excel=True))
