"""A measured stretch's spectrum, or a spindle's Gabor map with its atoms."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QWidget

from somnomark.analysis.measures import Measurement
from somnomark.i18n import tr
from somnomark.methods.spindle.anatomy import Anatomy
from somnomark_app.gui.appearance import scaled_font, theme
from somnomark_app.gui.widgets import column, tooltip

_TOP_HZ = 35.0


class DetailPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figure: Measurement | Anatomy | None = None
        self._view = pg.PlotWidget(self, enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot = self._view.getPlotItem()
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self.setLayout(column(self._view))
        self.setMinimumHeight(90)

    def show_figure(self, figure: Measurement | Anatomy | None) -> None:
        self.figure = figure
        self.setVisible(figure is not None)
        self._plot.clear()
        self._view.setBackground(theme().window)
        for side in ("left", "bottom"):
            axis = self._plot.getAxis(side)
            axis.setPen(theme().line)
            axis.setTextPen(theme().muted)
            axis.setTickFont(scaled_font(self.font(), 0.8))
        if isinstance(figure, Measurement):
            self._spectrum(figure)
        elif figure:
            self._gabor_map(figure)

    def _spectrum(self, measurement: Measurement) -> None:
        shown = measurement.frequencies <= _TOP_HZ
        frequencies, spectrum = measurement.frequencies[shown], measurement.spectrum[shown]
        self._plot.plot(
            frequencies, spectrum, pen=theme().accent, fillLevel=0, brush=theme().notice, antialias=True
        )
        self._plot.setRange(
            xRange=(0, frequencies[-1]), yRange=(0, 1.05 * max(float(spectrum.max()), 1e-9)), padding=0
        )
        self.setToolTip(tooltip(tr("Amplitude against frequency in Hz")))

    def _gabor_map(self, anatomy: Anatomy) -> None:
        origin, (low, high) = anatomy.times[0], anatomy.frequencies[[0, -1]]
        area = QRectF(0, low, anatomy.times[-1] - origin, high - low)
        self._plot.addItem(pg.ImageItem(anatomy.amplitude.T, rect=area, colorMap="viridis"))
        largest = max((atom.amplitude for atom in anatomy.atoms), default=0.0)
        for atom in (each for each in anatomy.atoms if each.is_spindle or each.amplitude >= largest / 4):
            middle, half = atom.centre - origin, atom.duration / 2
            pen = (
                pg.mkPen("#ff6f3c", width=2)
                if atom.is_spindle
                else pg.mkPen("#ffffff90", style=Qt.PenStyle.DotLine)
            )
            drift = atom.chirp * half
            self._plot.plot(
                [middle - half, middle + half], [atom.frequency - drift, atom.frequency + drift], pen=pen
            )
        self._plot.setRange(area, padding=0)
        self.setToolTip(
            tooltip(tr("Gabor map, in Hz against seconds. Lines are atoms; solid ones are spindles."))
        )
