"""Transmission schemes: how a channel report becomes a precoder."""

import math
from abc import abstractmethod
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from syssim.common.arrays import ComplexArray
from syssim.common.choices import Choice, ask, blame, checked, is_built_in, register
from syssim.common.errors import InputError, PluginError
from syssim.phy.beams import codebook_beams, ideal_beams
from syssim.phy.matrices import power, product

MOST_LAYERS = 4
Precoding = Literal["codebook", "ideal"]
BEAMS = {"codebook": codebook_beams, "ideal": ideal_beams}


class Transmission(Choice):
    """A precoder. Only `precoders` must be written."""

    kind = "transmission"

    paired: ClassVar[bool] = False
    """Whether the precoder's two columns carry one Alamouti pair."""

    @abstractmethod
    def precoders(self, channel: ComplexArray) -> ComplexArray:
        """W[user, subband, tx, layer] for the measured channel[user, subband, point, rx, tx].

        The channel is scaled so that |H w|² is an SINR. Wideband reports have one sub-band that holds every
        point. The squares of each W add up to at most 1; a layer that is not used is all zeros. The number of
        layers is the same in every call.
        """

    def ranks(self, precoders: ComplexArray) -> list[ComplexArray]:
        """The precoders among which each user takes the one with the best rate, fewest layers first."""
        return [precoders]

    def users_per_subband(self, tx_antennas: int) -> int:
        """How many users a sector may serve at once."""
        return 1

    def check(self, tx_antennas: int, rx_antennas: int) -> None:
        """Raise InputError if the scheme makes no sense with these antennas."""

    def received(self, channel: ComplexArray, precoders: ComplexArray) -> ComplexArray:
        """G = H W. An Alamouti pair is heard as (y1, y2*) = [g1 g2; g2* -g1*] (s1, s2)."""
        g = product(channel, precoders)
        if self.paired:
            g = np.concatenate([g, g[..., ::-1].conj() * np.array([1, -1], np.float32)], axis=-2)
        return g


def checked_precoders(scheme: Transmission, channel: ComplexArray) -> ComplexArray:
    """A scheme's precoders. A user's own scheme may not send more power, or more layers than there are antennas."""
    precoders = ask(scheme, scheme.precoders, channel)
    if is_built_in(type(scheme)):
        return precoders
    with blame(scheme):
        layers = np.shape(precoders)[3] if np.ndim(precoders) == 4 else 1
    users, subbands, _, rx, tx = channel.shape
    precoders = checked(scheme, "precoders", precoders, (users, subbands, tx, layers), np.complex64)
    start = f"transmission {scheme.name!r} returned"
    if not (layers == 2 if scheme.paired else 1 <= layers <= min(rx, tx)):
        raise PluginError(f"{start} {layers} layers for {tx} transmit and {rx} receive antennas")
    if (most := power(precoders).sum(axis=(2, 3)).max()) > 1.001:
        raise PluginError(f"{start} a precoder of power {most:.3g}; its squares must add up to at most 1")
    return precoders


@register("beamforming")
class Beamforming(Transmission):
    """One layer, on the beam that was best when the channel was reported."""

    precoding: Precoding = "codebook"
    """`ideal` takes the channel's strongest singular vector in place of a codebook's beam."""

    def precoders(self, channel: ComplexArray) -> ComplexArray:
        return BEAMS[self.precoding](channel, 1)


@register("alamouti")
class Alamouti(Transmission):
    """Open-loop transmit diversity on two antennas."""

    paired = True

    def precoders(self, channel: ComplexArray) -> ComplexArray:
        return np.broadcast_to(np.eye(2, dtype=np.complex64) / math.sqrt(2), (*channel.shape[:2], 2, 2))

    def check(self, tx_antennas: int, rx_antennas: int) -> None:
        if tx_antennas != 2:
            raise InputError(f"alamouti needs exactly 2 transmit antennas, not {tx_antennas}")


@register("spatial-multiplexing")
class SpatialMultiplexing(Transmission):
    """Several layers of equal power. Each user takes the number that gives it the best rate over the band."""

    precoding: Precoding = "codebook"
    """`ideal` takes the channel's singular vectors in place of a codebook's beams."""
    max_layers: int | None = Field(None, ge=1, le=MOST_LAYERS)
    """null: as many as the antennas allow, up to 4."""
    min_layers: int = Field(1, ge=1, le=MOST_LAYERS)
    """Equal to `max_layers`, it fixes the rank."""

    def precoders(self, channel: ComplexArray) -> ComplexArray:
        layers = self.max_layers or min(*channel.shape[-2:], MOST_LAYERS)
        return BEAMS[self.precoding](channel, layers) / math.sqrt(layers)

    def ranks(self, precoders: ComplexArray) -> list[ComplexArray]:
        layers = precoders.shape[-1]
        return [precoders[..., :rank] * math.sqrt(layers / rank) for rank in range(self.min_layers, layers + 1)]

    def check(self, tx_antennas: int, rx_antennas: int) -> None:
        layers = self.max_layers or max(self.min_layers, 2)
        if layers > min(tx_antennas, rx_antennas):
            raise InputError(
                f"spatial-multiplexing with {layers} layers needs {layers} antennas at each end, not "
                f"{tx_antennas} transmit and {rx_antennas} receive antennas"
            )
        if self.min_layers > layers:
            raise InputError(f"spatial-multiplexing has min_layers {self.min_layers} above max_layers {layers}")


@register("mu-mimo")
class MultiUser(Transmission):
    """Zero-forcing multi-user MIMO on the downlink, with one layer for each user."""

    precoding: Precoding = "ideal"
    """How a user reports its channel's direction: exactly, or as a codebook's beam."""
    max_users: int | None = Field(None, ge=2, le=16)
    """On one sub-band. null: as many as the BS has antennas, up to 4."""

    def precoders(self, channel: ComplexArray) -> ComplexArray:
        return BEAMS[self.precoding](channel, 1)

    def users_per_subband(self, tx_antennas: int) -> int:
        return self.max_users or min(tx_antennas, MOST_LAYERS)

    def check(self, tx_antennas: int, rx_antennas: int) -> None:
        users = self.max_users or 2
        if users > tx_antennas:
            raise InputError(f"mu-mimo with {users} users needs {users} BS antennas, not {tx_antennas}")
