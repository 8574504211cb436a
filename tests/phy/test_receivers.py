import numpy as np
import pytest

from syssim.common.errors import PluginError
from syssim.phy.receivers import MaximumRatio, MinimumMeanSquareError, Receiver, ZeroForcing
from tests.twins import complex_normal, sinr_twin

RECEIVERS = {"mrc": MaximumRatio(), "zf": ZeroForcing(), "mmse": MinimumMeanSquareError()}


def scene(antennas, streams):
    rng = np.random.default_rng(10 * antennas + streams)
    g, others = 3 * complex_normal(rng, 200, antennas, streams), complex_normal(rng, 200, antennas, 3)
    return g, others @ others.conj().swapaxes(-1, -2) + 0.1 * np.eye(antennas)


@pytest.mark.parametrize("name", RECEIVERS)
@pytest.mark.parametrize(("antennas", "streams"), [(1, 1), (2, 1), (2, 2), (4, 3), (8, 4), (16, 2)])
def test_sinr_follows_the_textbook_combiner(name, antennas, streams):
    g, r = scene(antennas, streams)
    single = g.astype(np.complex64), r.astype(np.complex64)
    truth = sinr_twin(name, g, r)
    assert RECEIVERS[name].sinr(*single) == pytest.approx(truth, rel=2e-3)
    assert RECEIVERS[name].sinr(*single, estimate=single[0]) == pytest.approx(truth, rel=2e-3)


@pytest.mark.parametrize("name", RECEIVERS)
def test_an_unused_stream_has_no_sinr_and_does_no_harm(name):
    g, r = scene(4, 2)
    padded = np.concatenate([g, np.zeros((200, 4, 1))], axis=-1).astype(np.complex64)
    for estimate in None, padded:
        sinr = RECEIVERS[name].sinr(padded, r.astype(np.complex64), estimate)
        assert sinr[:, :2] == pytest.approx(sinr_twin(name, g, r), rel=2e-3)
        assert (sinr[:, 2] == 0).all()


def test_a_users_receiver_with_the_wrong_shape_is_named():
    class Flat(Receiver):
        def combiners(self, channel, disturbance):
            return channel[..., 0]

    with pytest.raises(PluginError, match="receiver 'flat' returned combiners of shape"):
        Flat(name="flat").sinr(*scene(2, 1))
