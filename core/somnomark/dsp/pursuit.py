"""Matching pursuit (Mallat and Zhang, 1993) over Gabor, Dirac and Fourier atoms."""

from dataclasses import dataclass

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.pursuit_atoms import fit_atoms, refined
from somnomark.dsp.pursuit_dictionary import Search
from somnomark.progress import Progress, no_progress


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Windows × atoms, in the order of their choice. `pursuit_atoms` gives the formula and the units."""

    centre: Floats
    frequency: Floats
    width: Floats
    chirp: Floats
    amplitude: Floats
    phase: Floats
    energy: Floats
    """The square of each atom's coefficient. With the residual's, these add up to the window's energy."""
    residual: Floats
    """Windows × samples."""


def matching_pursuit(
    windows: Floats,
    rate: float,
    iterations: int,
    *,
    refinements: int = 0,
    chirps: bool = False,
    progress: Progress = no_progress,
) -> Decomposition:
    """Decompose each row, taken as circular, by subtracting again and again the atom that fits it best.

    With `refinements`, each chosen atom first moves off the dictionary's grid, by that many steps towards
    a better fit. With `chirps`, those steps may also let its frequency drift.
    """
    residual = windows.astype(np.float32)
    search = Search(residual, rate)
    chosen = []
    for iteration in range(iterations):
        progress(iteration / iterations)
        fit = fit_atoms(residual, rate, search.best())
        for _ in range(refinements):
            fit = refined(residual, rate, fit, chirps=chirps)
        residual -= fit.waves
        search.refresh(fit.shapes.centre, fit.shapes.width)
        chosen.append((*fit.shapes, fit.amplitude, fit.phase, fit.energy))
    centre, frequency, width, chirp, amplitude, phase, energy = np.moveaxis(np.array(chosen), 0, -1)
    return Decomposition(centre, frequency, width, chirp, amplitude, phase, energy, residual)
