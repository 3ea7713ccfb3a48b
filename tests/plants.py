"""Make a search by joins look for four given rows, where it would look for a Hadamard diagram."""

import numpy as np

from cocyclic.solvers.common import spectra


def compress(rows, length):
    return np.reshape(rows, (len(rows), -1, length)).sum(axis=1).astype(np.int8)


def aim_at(monkeypatch, rows):
    """Their autocorrelations become the target, at every length."""

    def target(t, length):
        return spectra.autocorrelations(compress(rows, length)).sum(axis=0, dtype=np.int16)

    monkeypatch.setattr(spectra, "target", target)


def within_the_bound(rows, t):
    return rows[(abs(np.fft.fft(rows)) ** 2).max(axis=1) <= 4 * t]


def random_rows(slots, generator, number=20_000):
    """Sums of one line from each slot, with a positive sum and within the power bound."""
    rows = sum(slot[generator.integers(len(slot), size=number)] for slot in slots)
    return within_the_bound(rows[rows.sum(axis=1) > 0], rows.shape[1])


def has_the_twist(rows, U, roots=slice(None)):
    """For each row, by its values at these roots."""
    values, twist = np.fft.fft(rows), np.fft.fft(U.W) / U.D
    return np.isclose(values, twist * values.conj())[:, roots].all(axis=1)
