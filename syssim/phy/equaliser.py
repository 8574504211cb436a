"""Single-carrier reception."""

import numpy as np

from syssim.common.arrays import FloatArray, IntArray


def equalised_sinr(sinr: FloatArray, block: IntArray) -> FloatArray:
    """The SINR that MMSE frequency-domain equalisation gives all the symbols of a block's layer.

    With m the mean of γ / (1 + γ) over the block's frequencies, it is m / (1 - m).
    `sinr` is [grant, point, layer], as is the result, and `block` is [grant].
    """
    sums = np.zeros((2, block.max(initial=0) + 1, sinr.shape[2]))
    error = 1 / (1 + sinr.astype(float))
    np.add.at(sums[0], block, (sinr * error).sum(axis=1))
    np.add.at(sums[1], block, error.sum(axis=1))
    return np.broadcast_to((sums[0, block] / sums[1, block])[:, None], sinr.shape)
