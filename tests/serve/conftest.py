import logging

import pytest

import tuiframe as tf
from tests.support.serving import Probe, home_variables


@pytest.fixture
def home(tmp_path, monkeypatch, caplog):
    for name, value in home_variables(tmp_path).items():
        monkeypatch.setenv(name, value)
    caplog.set_level(logging.INFO, "tuiframe.serve")
    return tmp_path


@pytest.fixture
def apps():
    """The apps that `serve` has made."""
    return []


@pytest.fixture(params=["ssh", "web"])
def serve(request, home, apps):
    """Starts a server of each kind, with these limits."""

    def start(factory=Probe, **limits):
        def make():
            apps.append(factory())
            return apps[-1]

        options = {"limits": tf.serve.Limits(**limits), "quiet": True}
        if request.param == "ssh":
            return tf.serve.ssh(make, 0, public=True, **options)
        return tf.serve.web(make, 0, **options)

    return start
