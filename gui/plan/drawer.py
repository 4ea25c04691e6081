"""The chart above the answers, which shrink to their tabs while the chart needs the room."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QToolButton, QWidget

from gui.toolkit import action, icon

_CHART_HEIGHT = 440  # pixels, at first
_PANEL_HEIGHT = 170


class Drawer(QSplitter):
    """A click on a tab opens the panel, and another on the same tab closes it."""

    def __init__(self, chart: QWidget, panel: QTabWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._panel = panel
        self._open_height = _PANEL_HEIGHT
        self.toggle = action(self, "Show the &answers", self._toggle, keys="F9")
        self.toggle.setCheckable(True)
        self.toggle.setIconVisibleInMenu(False)
        button = QToolButton()
        button.setDefaultAction(self.toggle)
        button.setProperty("role", "fold")
        panel.setCornerWidget(button, Qt.Corner.TopLeftCorner)
        panel.setMinimumHeight(self._closed_height)
        self.addWidget(chart)
        self.addWidget(panel)
        self.setStretchFactor(0, 1)
        self.setSizes([_CHART_HEIGHT, _PANEL_HEIGHT])
        panel.tabBarClicked.connect(self._tab_clicked)
        self.splitterMoved.connect(self._show_state)
        self._show_state()

    @property
    def _closed_height(self) -> int:
        return self._panel.tabBar().sizeHint().height()

    @property
    def is_open(self) -> bool:
        return self.sizes()[1] > 2 * self._closed_height

    def set_open(self, is_open: bool) -> None:
        if is_open != self.is_open:
            if not is_open:
                self._open_height = self.sizes()[1]
            height = self._open_height if is_open else self._closed_height
            self.setSizes([max(sum(self.sizes()) - height, 1), height])
        self._show_state()

    def _toggle(self) -> None:
        self.set_open(not self.is_open)

    def _tab_clicked(self, index: int) -> None:
        if index >= 0:
            self.set_open(not self.is_open or index != self._panel.currentIndex())

    def _show_state(self) -> None:
        self.toggle.setChecked(self.is_open)
        self.toggle.setIcon(icon("chevron-down" if self.is_open else "chevron-up"))
