"""Editors see the package as it is."""

import stubs


def test_the_stub_is_up_to_date():
    assert stubs.STUB.read_text(encoding="utf-8") == stubs.stub(), "Run python tools/stubs.py"
