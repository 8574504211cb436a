"""Worked cases on one user, with frames of 10 ms."""

import numpy as np
import pytest

from syssim.mac.traffic.arrivals import Arrivals
from syssim.mac.traffic.queues import BurstyQueues

USER = np.array([0])

pytestmark = pytest.mark.filterwarnings("error")


class Scripted(Arrivals):
    def __init__(self, *times_s):
        self.due_s, self._later_s = np.array(times_s[:1]), [*times_s[1:], np.inf]

    def emit(self, user):
        self.due_s[0] = self._later_s.pop(0)
        return np.array([1000.0])


def send(queues, frame, bits):
    waiting = queues.waiting_bits(frame)[0]
    queues.send(frame, USER, np.array([float(bits)]))
    return waiting


def land(how, frame, first_frame, bits):
    how(frame, USER, np.array([first_frame]), np.array([float(bits)]))


def result(queues, *names):
    columns = queues.columns(100)
    return [columns[name][0] for name in names]


def test_a_file_ends_with_its_own_last_block_in_whatever_order_they_land():
    queues = BurstyQueues(Scripted(0.002, 0.006), 0.01)
    assert queues.waiting_bits(0) == [0]
    assert [send(queues, 1, 600), send(queues, 2, 900), send(queues, 3, 500)] == [2000, 1400, 500]
    land(queues.deliver, 3, 3, 500)
    land(queues.deliver, 4, 2, 900)  # ends the second file, after 44 ms
    land(queues.deliver, 8, 1, 600)  # ends the first, after 88 ms
    expected = [2, 66, (1e-3 / 0.044 + 1e-3 / 0.088) / 2]
    assert result(queues, "transfers", "delay_ms", "perceived_mbps") == pytest.approx(expected)


def test_lost_bits_add_nothing_to_perceived_throughput():
    queues = BurstyQueues(Scripted(0.0, 0.0), 0.01)
    send(queues, 0, 750)
    send(queues, 1, 1250)
    land(queues.deliver, 1, 0, 750)
    land(queues.drop, 4, 1, 1250)
    assert result(queues, "transfers", "perceived_mbps", "dropped_bits") == pytest.approx([1, 0.015, 1250])


def test_a_packet_is_late_if_decoded_after_its_deadline_or_discarded_before():
    queues = BurstyQueues(Scripted(0.001, 0.002, 0.003, 0.015), 0.01, deadline_s=0.05)
    send(queues, 1, 1000)
    land(queues.deliver, 1, 1, 1000)  # 19 ms
    assert send(queues, 4, 1400) == 3000
    assert send(queues, 5, 1000) == 1000  # the rest of the third could not be decoded before 60 ms
    land(queues.deliver, 5, 5, 1000)  # 45 ms
    land(queues.deliver, 6, 4, 1400)  # 68 ms
    expected = [0.5, 3, (19 + 45 + 68) / 3, 600]
    assert result(queues, "late_share", "transfers", "delay_ms", "dropped_bits") == pytest.approx(expected)


def test_a_full_queue_drops_arrivals_and_warm_up_files_keep_their_whole_delay():
    queues = BurstyQueues(Scripted(0.0, 0.015, 0.016), 0.01, most_items=2)
    send(queues, 0, 400)
    land(queues.deliver, 0, 0, 400)
    queues.start_recording(1)
    assert send(queues, 2, 1600) == 1600
    land(queues.deliver, 2, 2, 1600)
    expected = [2600, 1600, 1000, (30 + 15) / 2]
    assert result(queues, "offered_bits", "delivered_bits", "dropped_bits", "delay_ms") == pytest.approx(expected)
