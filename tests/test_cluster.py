"""A real scheduler and two worker processes, on loopback."""

import os
import signal

import pytest
from distributed import Client, LocalCluster

import majrs


@pytest.fixture(scope="module")
def client():
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_an_address_gives_the_local_result(client, command):
    for line in (["census", "-n", 4], ["verify", "mixed-popular <= bordes", "-n", 4]):
        local = command(*line, "--json")
        assert command(*line, "--json", "--scheduler", client.scheduler.address)[:2] == local[:2]


def test_a_function_travels_to_the_workers(client):
    assert not majrs.verify(lambda profile: bool(majrs.popular(profile)), 3, client=client).holds


def test_a_killed_worker_loses_nothing(client, monkeypatch):
    pids, submit, futures, in_flight, killed = client.run(os.getpid), client.submit, [], [], []

    def submit_and_kill(*arguments, **options):
        futures.append(submit(*arguments, **options))
        in_flight.append(sum(future.status == "pending" for future in futures))
        busy = [address for address, tasks in client.processing().items() if tasks]
        if busy and not killed and len(futures) > 12:
            os.kill(pids[busy[0]], signal.SIGKILL)
            killed.append(busy[0])
        return futures[-1]

    monkeypatch.setattr(client, "submit", submit_and_kill)
    result = majrs.census(6, samples=150_000, client=client)
    assert killed
    assert max(in_flight) <= 7 < len(futures)
    assert result.to_dict() == majrs.census(6, samples=150_000).to_dict()
