"""What a receiver makes of the channel: the SINR that it gets, and the report that it sends back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from syssim.common.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from syssim.common.choices import ask, checked
from syssim.common.units import from_db
from syssim.phy.link.model import LinkModel
from syssim.phy.matrices import TINY, diagonal, power, users_first, users_last, whiten
from syssim.phy.receivers import Receiver
from syssim.phy.transmission import Transmission, checked_precoders


@dataclass(frozen=True)
class Report:
    """All that a scheduler knows of the channel."""

    precoders: ComplexArray
    """[user, subband, tx, layer]"""
    single: ComplexArray
    """[user, subband, tx, 1]: the precoder for one stream, or the Alamouti pair."""
    sinr: FloatArray
    """[user, subband, point, layer], linear; 0 on layers that the user does not use."""
    rate: FloatArray
    """[user, subband]: the bits a symbol that the link model expects, over all layers."""


@dataclass(frozen=True)
class Sensor:
    """The receiving end of every link.

    Channels are [..., point, rx, tx]; a disturbance is the covariance of interference and noise beside them.
    """

    scheme: Transmission
    receiver: Receiver
    link_model: LinkModel
    wideband: bool
    pilot_gain_db: float | None
    rng: np.random.Generator

    def sinr(self, channel: ComplexArray, disturbance: ComplexArray, precoders: ComplexArray) -> FloatArray:
        """[..., point, layer] after the receiver, when precoders[..., tx, layer] are sent."""
        g = self.scheme.received(channel, precoders[..., None, :, :])
        if self.pilot_gain_db is None:
            return self._layers(self.receiver.sinr(g, disturbance))
        # The error misleads the combiner, and the part of each stream that it hides acts as noise.
        used = g.any(axis=-2, keepdims=True)
        variance = self._error_variance(disturbance)
        raised = disturbance.copy(order="K")
        diagonal(raised)[...] += variance * used.sum(axis=-1)
        return self._layers(self.receiver.sinr(g, raised, g + used * self._error(variance, g.shape)))

    def report(self, channel: ComplexArray, disturbance: ComplexArray, usable: BoolArray) -> Report:
        """From channel[user, subband, point, rx, tx], scaled by the power of each `usable` [user, subband]."""
        users, subbands, points, rx, tx = channel.shape
        at_antennas = disturbance[..., :rx, :rx]
        if self.pilot_gain_db is not None:
            error = self._error(self._error_variance(at_antennas), channel.shape)
            channel = channel + usable[..., None, None, None] * error
        if self.receiver.rejects_interference:
            scaled = whiten(at_antennas, channel)
        else:
            scaled = channel * (1 / np.sqrt(diagonal(at_antennas).mean(axis=-1)))[..., None, None]
        if self.wideband:
            scaled = scaled.reshape(users, 1, subbands * points, rx, tx)
        offered = checked_precoders(self.scheme, scaled)
        if self.wideband:
            offered = users_first(users_last(offered).repeat(subbands, axis=0))

        ranks = self.scheme.ranks(offered)
        sinrs = [
            self._layers(self.receiver.sinr(self.scheme.received(channel, precoders[:, :, None]), disturbance))
            for precoders in ranks
        ]
        if self.wideband:
            sinrs = [_wideband_sinr(sinr, usable) for sinr in sinrs]
        rates = [self.rate(sinr) for sinr in sinrs]
        best = np.argmax([(rate * usable).sum(axis=1) for rate in rates], axis=0) if len(ranks) > 1 else None
        return Report(_pick(ranks, best), self._single(ranks[0]), _pick(sinrs, best), _pick(rates, best))

    def rate(self, sinr: FloatArray) -> FloatArray:
        """The link model's rate for sinr[..., point, layer]: the mean over points of the sum over used layers."""
        model = self.link_model
        rate = checked(model, "rates", ask(model, model.rate, sinr), sinr.shape, bounds=(0, 1e30))
        total: FloatArray = (rate * (sinr > 0)).sum(axis=(-1, -2)) / sinr.shape[-2]
        return total

    def _layers(self, sinr: FloatArray) -> FloatArray:
        """The two symbols of an Alamouti pair fare alike, and together they are one layer."""
        return sinr[..., :1] if self.scheme.paired else sinr

    def _single(self, precoders: ComplexArray) -> ComplexArray:
        if self.scheme.paired or precoders.shape[-1] == 1:
            return precoders
        first = precoders[..., :1]
        unit: ComplexArray = first / np.sqrt(power(first).sum(axis=-2, keepdims=True) + TINY)
        return unit

    def _error_variance(self, disturbance: ComplexArray) -> FloatArray:
        """[..., rx]"""
        return diagonal(disturbance) / float(from_db(self.pilot_gain_db or 0))

    def _error(self, variance: FloatArray, shape: tuple[int, ...]) -> ComplexArray:
        # Drawn transposed, so that users lie innermost as in the channel.
        unit = self.rng.standard_normal((*shape[::-1], 2), np.float32).view(np.complex64)[..., 0].T
        return unit * np.sqrt(variance / 2)[..., None]


def _wideband_sinr(sinr: FloatArray, usable: BoolArray) -> FloatArray:
    """In place of each layer's SINRs, the one SINR with the same mean log(1 + SINR) over the usable band."""
    count = np.maximum(usable.sum(axis=1), 1).astype(np.float32)[:, None, None, None] * sinr.shape[2]
    return np.broadcast_to(np.expm1(np.log1p(sinr).sum(axis=(1, 2), keepdims=True) / count), sinr.shape)


def _pick(by_rank: list[NDArray[Any]], best: IntArray | None) -> NDArray[Any]:
    """Each user's entry from the array of its best rank, with zeros for the layers beyond it."""
    if best is None:
        return by_rank[0]
    picked = np.zeros_like(by_rank[-1])
    for rank, values in enumerate(by_rank):
        np.copyto(
            picked[..., : values.shape[-1]],
            values,
            where=np.expand_dims(best == rank, tuple(range(1, values.ndim))),
        )
    return picked
