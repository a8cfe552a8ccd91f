"""A whole night across one rectangle: hypnogram, confidence, spectrogram and time axis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from somnomark.analysis.sleep_statistics import TimeInBed
from somnomark.analysis.spectrogram import Spectrogram
from somnomark.i18n import tr
from somnomark.scoring.items import LIGHTS_OFF, LIGHTS_ON, Epoch, Status
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import RK_NUMBERED, EpochGrid, Stage
from somnomark.scoring.tracks import Track
from somnomark_app.drawing.clock import Clock
from somnomark_app.drawing.theme import Theme, faded

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter

_LEVELS = {
    Stage.W: 0, Stage.MOVEMENT: 0, Stage.R: 1, Stage.N1: 2, Stage.S1: 2, Stage.LIGHT: 2.5, Stage.N2: 3,
    Stage.S2: 3, Stage.NREM: 3, Stage.SLEEP: 3, Stage.N3: 4, Stage.S3: 4, Stage.S4: 5,
}  # fmt: skip


@dataclass(frozen=True)
class NightPainter:
    """Paints inside `area`, with labels in the space to its left."""

    painter: QPainter
    area: QRectF
    duration: float
    theme: Theme

    def x(self, time: float) -> float:
        return self.area.left() + self.area.width() * min(max(time / self.duration, 0.0), 1.0)

    def column(self, start: float, stop: float, least_width: float = 1.0) -> QRectF:
        return QRectF(
            self.x(start), self.area.top(), max(self.x(stop) - self.x(start), least_width), self.area.height()
        )

    def label(self, text: str, y: float) -> None:
        self.painter.setPen(QColor(self.theme.muted))
        self.painter.drawText(QRectF(0, y - 20, self.area.left() - 6, 40), RIGHT, text)

    def hypnogram(self, epochs: Mapping[int, Epoch], grid: EpochGrid) -> None:
        """Accepted stages are solid bars, proposed ones hollow, and unscored stretches hatched."""
        runs = _runs(epochs)
        rows = _rows({stage for _, _, stage, _ in runs})
        pitch = self.area.height() / (6 if 5 in rows else 5)
        for level, name in rows.items():
            y = self.area.top() + (level + 0.5) * pitch
            self.painter.fillRect(
                QRectF(self.area.left(), y - 0.5, self.area.width(), 1), QColor(self.theme.grid)
            )
            self.label(name, y)
        bars, steps, reached, previous_y = [], [], 0, None
        for first, stop, stage, status in runs:
            column, y = (
                self.column(grid.onset(first), grid.onset(stop)),
                self.area.top() + (_LEVELS[stage] + 0.5) * pitch,
            )
            if first > reached:
                self.unscored(self.column(grid.onset(reached), grid.onset(first)))
            elif previous_y is not None:
                steps.append(QLineF(column.left(), previous_y, column.left(), y))
            bars.append(
                (QRectF(column.left(), y - pitch * 0.28, column.width(), pitch * 0.56), stage, status)
            )
            reached, previous_y = stop, y
        if reached < grid.count(self.duration) or not runs:
            self.unscored(self.column(grid.onset(reached), self.duration))
        self.painter.setPen(QPen(faded(self.theme.muted, 0.45), 0.8))
        self.painter.drawLines(steps)
        colours = {stage: self.theme.stage(stage) for stage in _LEVELS}
        for bar, stage, status in bars:
            self.bar(bar, colours[stage], status)

    def bar(self, bar: QRectF, colour: QColor, status: Status) -> None:
        if status is Status.ACCEPTED:
            self.painter.fillRect(bar.adjusted(0, -1, 0, 1), colour)
        else:
            self.painter.fillRect(bar.adjusted(0, 1, 0, -1), faded(colour, 0.16))
            self.painter.setPen(QPen(colour, 1))
            self.painter.drawRect(bar.adjusted(0, 1, 0, -2))

    def unscored(self, rectangle: QRectF) -> None:
        self.painter.fillRect(rectangle, QBrush(QColor(self.theme.line), Qt.BrushStyle.BDiagPattern))

    def gaps(self, gaps: Iterable[tuple[float, float]]) -> None:
        for onset, length in gaps:
            if (column := self.column(onset, onset + length, 0)).width() >= 1:
                self.painter.fillRect(column, QColor(self.theme.line))

    def lights(self, scoring: Snapshot) -> None:
        """Dim what the marks for the lights leave out of the figures."""
        if scoring.events(LIGHTS_OFF, LIGHTS_ON) and (bed := TimeInBed.of(scoring)):
            first, last = bed.span(scoring.grid)
            for start, stop in ((0.0, first), (last, self.duration)):
                self.painter.fillRect(self.column(start, stop, 0), faded(self.theme.muted, 0.3))

    def legend(self, left: float) -> None:
        rows = ((tr("accepted"), Status.ACCEPTED), (tr("proposed"), Status.PROPOSED), (tr("unscored"), None))
        for row, (name, status) in enumerate(rows):
            swatch = QRectF(left, self.area.bottom() - 42 + 14 * row, 12, 9)
            if status:
                self.bar(swatch, QColor(self.theme.muted), status)
            else:
                self.painter.fillRect(swatch, QBrush(QColor(self.theme.muted), Qt.BrushStyle.BDiagPattern))
            self.painter.setPen(QColor(self.theme.muted))
            self.painter.drawText(swatch.adjusted(16, -4, 90, 4), LEFT, name)

    def levels(self, track: Track, colour: QColor, *, lowest: bool = False) -> None:
        """Values from 0 to 1 as a filled profile. Where several share a pixel, the extreme one shows."""
        width = max(1, round(self.area.width()))
        values = track.values
        firsts = np.floor((np.arange(width) / width * self.duration - track.onset) / track.step).astype(int)
        inside = (firsts >= 0) & (firsts < len(values))
        heights = np.zeros(width)
        heights[inside] = np.nan_to_num((np.fmin if lowest else np.fmax).reduceat(values, firsts[inside]))
        rows = round(self.area.height())
        filled = np.arange(rows, 0, -1)[:, None] - 0.5 <= heights * rows
        pixels = np.where(filled, np.uint32(colour.rgba()), np.uint32(0))
        self.painter.drawImage(self.area, QImage(pixels.data, width, rows, QImage.Format.Format_ARGB32))

    def spectrogram(self, spectrogram: Spectrogram, image: QImage) -> None:
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.painter.drawImage(self.area, image)
        for hertz in (each for each in (5, 15, 25) if each < spectrogram.top):
            self.label(f"{hertz} Hz", self.area.bottom() - self.area.height() * hertz / spectrogram.top)

    def time_axis(self, clock: Clock) -> None:
        self.painter.setPen(QColor(self.theme.muted))
        for time, text in clock.ticks(0, self.duration, int(self.area.width() // 70) + 1):
            top = QPointF(self.x(time), self.area.top())
            self.painter.drawLine(top, top + QPointF(0, 3))
            if top.x() < self.area.right() - 18:
                box = QRectF(top.x() - 40, top.y() + 2, 80, self.area.height() - 2)
                self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def spectrogram_image(spectrogram: Spectrogram) -> QImage:
    """In viridis, with the highest frequency on top, and clear where nothing was recorded."""
    import pyqtgraph as pg

    decibels = spectrogram.decibels[::-1]
    recorded = np.isfinite(decibels)
    live = decibels[recorded & (decibels > -50)]  # Flat stretches would stretch the scale.
    low, high = np.percentile(live, (4, 98.5)) if live.size else (0.0, 1.0)
    shades = np.clip(np.nan_to_num(decibels - low) * 255 / max(high - low, 1.0), 0, 255).astype(np.uint8)
    pixels = np.ascontiguousarray(pg.colormap.get("viridis").getLookupTable(nPts=256, alpha=True)[shades])
    pixels[~recorded] = 0
    return QImage(pixels.data, shades.shape[1], shades.shape[0], QImage.Format.Format_RGBA8888).copy()


def _runs(epochs: Mapping[int, Epoch]) -> list[tuple[int, int, Stage, Status]]:
    runs: list[tuple[int, int, Stage, Status]] = []
    first, stop, look = 0, 0, None
    for index in sorted(epochs):
        epoch = epochs[index]
        if index != stop or (epoch.stage, epoch.status) != look:
            runs += [(first, stop, *look)] if look else []
            first, look = index, (epoch.stage, epoch.status)
        stop = index + 1
    return runs + ([(first, stop, *look)] if look else [])


def _rows(stages: set[Stage]) -> dict[float, str]:
    names: dict[float, str] = {0: "W", 1: "R", 2: "N1", 3: "N2", 4: "N3"}
    if stages.intersection(RK_NUMBERED):
        return names | {2: "1", 3: "2", 4: "3", 5: "4"}
    if coarse := stages & {Stage.LIGHT, Stage.NREM, Stage.SLEEP}:
        return {_LEVELS[stage]: stage.value for stage in (Stage.W, *stages - coarse, *coarse)}
    return names
