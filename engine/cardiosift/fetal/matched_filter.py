"""A filter matched to one heart's beat on all leads, trusting each lead and band where it is quiet."""

from __future__ import annotations

import numpy as np
from scipy import fft, ndimage, signal

from cardiosift.arrays import Floats, Mask
from cardiosift.detection.weighting import apply_precision, diagonal_of, frame_products, in_frames, invert
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut, cut_aligned
from cardiosift.fetal.tracking import Physiology
from cardiosift.filters import band_pass

BLOCK = 10  # samples that share one estimate of the noise
BLOCKS_PER_SEGMENT = 40  # a segment shares one template
TYPICAL_SHARE = 0.2  # of the window's typical noise, added to the local noise to steady it
LOCAL_LEADS = 11  # with more leads than this, a second holds too few samples, and the typical noise rules
DIAGONAL_LOADING = 1e-3
ABSENT_VARIANCE = 1e6
TRUST_REACH = 5  # samples
REMAINS_EXPONENT = 1.5  # above 1, because remains resemble beats more than noise of their power does
REMAINS_REACH_S, REMAINS_BEATS = 0.25, 41
HALF_KEPT_RATIO = 3.0  # a template's power over that of the noise left in it
OUTLIER_POWER = 2.0  # times the local power
TEMPLATE_MEMORY_S = 20.0


class MatchedFilter:
    """The leads in bands, weighted by the inverse of their local covariance, ready to meet any template.

    `calm` falls from 1 towards 0 at the moments when the QRS band is not to be trusted.
    """

    def __init__(self, leads: Leads, heart: Physiology, cancelled: Floats | None = None) -> None:
        """`cancelled` holds the beats of a stronger heart, around which its remains count as noise."""
        self.fs, self.samples, self.present = leads.fs, leads.samples, leads.present
        self.half = round(heart.half_qrs_s * leads.fs)
        self.segment = BLOCK * BLOCKS_PER_SEGMENT
        self.segments = -(-self.samples // self.segment)
        padding = ((0, 0), (0, self.segments * self.segment - self.samples))
        signals, present = np.pad(leads.signals, padding), np.pad(leads.present, padding)
        # Noise is measured over the longest interval, so that the heart's own beats weigh alike everywhere.
        span = round(heart.longest_rr_s * leads.fs / BLOCK) | 1
        whole_blocks = np.asarray(in_frames(present, BLOCK).all(axis=-1))
        bands, weighted, precisions, trusts = [], [], [], []
        for low_hz, high_hz in heart.bands_hz:
            band = band_pass(signals, leads.fs, low_hz, high_hz) * present
            band /= np.sqrt((band**2).sum(axis=1) / present.sum(axis=1).clip(1) + 1e-300)[:, None]
            precision = invert(_local_covariance(band, whole_blocks, span))
            whitened = apply_precision(precision, band)
            # Samples of a narrow band are not independent; this share of them is.
            trust = 2 * (high_hz - low_hz) / leads.fs * self._trust((whitened * band).mean(axis=0), cancelled)
            bands.append(band)
            weighted.append(whitened * trust)
            precisions.append(precision)
            trusts.append(trust)
        self.bands = np.vstack(bands).astype(np.float32)
        self.precision = np.array(precisions, dtype=np.float32)
        self.trust = np.array(trusts, dtype=np.float32)
        self.calm = np.sqrt(self.trust[-2, : self.samples] / self.trust[-2].max())
        self.length = fft.next_fast_len(self.segment + 2 * self.half, real=True)
        self.starts = np.arange(self.segments) * self.segment
        self.spectra = self._spectra(np.vstack(weighted).astype(np.float32))
        self.trust_spectra = self._spectra(self.trust)

    def respond(self, positions: Floats) -> tuple[Floats, Floats]:
        """Return the filter's output for the template of these beats, and what a beat would give there.

        No segment's template includes that segment's own beats, so noise cannot confirm itself.
        """
        templates = self._templates(positions)
        output = self._correlate(self.spectra, templates)
        by_band = templates.reshape(self.segments, len(self.trust), -1, templates.shape[-1])
        spread = by_band @ by_band.swapaxes(-1, -2)
        precision = self.precision.reshape(len(self.trust), -1, self.segments, BLOCKS_PER_SEGMENT)
        energy = np.einsum("bcsk,sbc->bsk", precision, spread.reshape(*spread.shape[:2], -1))
        profile = (by_band**2).sum(axis=2)
        profile /= profile.sum(axis=-1, keepdims=True) + 1e-30
        trust = fft.irfft(self.trust_spectra * fft.rfft(profile, self.length).conj(), self.length)
        expected = (trust[..., : self.segment] * np.repeat(energy.swapaxes(0, 1), BLOCK, axis=-1)).sum(axis=1)
        return output, np.maximum(expected.ravel()[: self.samples], 1e-12)

    def _templates(self, positions: Floats) -> Floats:
        """Return `(segments, bands × leads, samples)`: weighted averages, in which near beats count more."""
        whole = np.rint(positions).astype(np.int64)
        epochs = cut_aligned(self.bands, positions, self.half, self.half)
        power = (epochs**2).mean(axis=-1)
        leads = len(self.present)
        trust = np.repeat(cut(self.trust, whole, TRUST_REACH, TRUST_REACH).min(axis=-1), leads, axis=1)
        present = np.tile(self.present[:, whole].T, len(self.trust))
        weights = present * trust / (power + np.median(power, axis=0) + 1e-6)
        weights /= weights.sum(axis=0) + 1e-30
        epochs *= weights[..., None]

        distance = np.abs(positions - (self.starts[:, None] + self.segment / 2))
        nearness = np.exp(-distance / (TEMPLATE_MEMORY_S * self.fs)) * (
            distance > self.segment / 2 + self.half
        )
        templates = np.tensordot(nearness, epochs, 1) / (nearness @ weights + 1e-12)[..., None]

        # Much of a template is noise that the averaging left; keep the parts that rise above it.
        leftover = (weights**2 * power).sum(axis=0)[:, None] + 1e-20
        ratio = ndimage.gaussian_filter1d(epochs.sum(axis=0) ** 2, TRUST_REACH) / leftover
        ratio = ratio.reshape(len(self.trust), leads, -1).mean(axis=1)
        kept = np.repeat(ratio**2 / (ratio**2 + HALF_KEPT_RATIO**2), leads, axis=0)
        return (templates * kept * signal.windows.tukey(epochs.shape[-1], 0.5)).astype(np.float32)

    def _spectra(self, rows: Floats) -> Floats:
        return fft.rfft(cut(rows, self.starts, self.half, self.segment + self.half - 1), self.length)

    def _correlate(self, spectra: Floats, templates: Floats) -> Floats:
        products = (spectra * fft.rfft(templates, self.length).conj()).sum(axis=1)
        return fft.irfft(products, self.length)[:, : self.segment].ravel()[: self.samples]

    def _trust(self, power: Floats, cancelled: Floats | None) -> Floats:
        """Weigh down transients, and the phases of a cancelled heart that usually leave something behind."""
        excess = ndimage.uniform_filter1d(power, 2 * self.half + 1) / OUTLIER_POWER
        if cancelled is not None and len(cancelled):
            whole, reach = np.rint(cancelled).astype(np.int64), round(REMAINS_REACH_S * self.fs)
            usual = np.mean(power, where=power < np.percentile(power, 98) + 1e-12) + 1e-12
            epochs = cut(power[None], whole, reach, reach)[:, 0] / usual
            remains = ndimage.uniform_filter(epochs, (REMAINS_BEATS, TRUST_REACH)).clip(0) ** REMAINS_EXPONENT
            indices = (whole[:, None] + np.arange(-reach, reach + 1)).clip(0, len(power) - 1)
            np.maximum.at(excess, indices, remains)
        return 1 / np.maximum(excess, 1)


def _local_covariance(band: Floats, present: Mask, span: int) -> Floats:
    """Return `(leads, leads, blocks)`: the covariance around each block, steadied by the typical one."""
    local = ndimage.uniform_filter1d(frame_products(band, BLOCK) / BLOCK, span)
    variances = diagonal_of(local)
    usual = [np.median(row[used]) if used.any() else 1 for row, used in zip(variances, present, strict=True)]
    floors = np.maximum(usual, 1e-8)[:, None]
    weights = 1 / np.maximum((variances / floors).max(axis=0), 1)
    share = max(TYPICAL_SHARE, (len(band) / LOCAL_LEADS) ** 2)
    covariance = local + share * (local @ (weights / weights.sum()))[..., None]
    diagonal_of(covariance)[:] += DIAGONAL_LOADING * floors + ABSENT_VARIANCE * ~present
    return covariance
