"""The benchmark's inputs and arithmetic. No time is asserted."""

from types import SimpleNamespace

from benchmarks import cases, sections
from benchmarks.session import Session
from sage_dfasy import PRecursiveSequence


def test_the_built_in_sequences_are_what_they_are_called():
    fifth = {case["id"]: str(PRecursiveSequence(case["recurrence"], case["terms"])[5]) for case in cases.KNOWN}
    assert fifth == {
        "walks": "200",
        "catalan": "42",
        "motzkin": "21",
        "apery": "819005",
        "delannoy": "1683",
        "franel": "2252",
        "domb": "31504",
        "derangements": "44",
        "involutions": "26",
        "sets-of-lists/n!": "167/40",
        "involutions/n!": "13/60",
    }


def test_a_case_that_only_we_fail_counts_as_slower():
    def timing(seconds):
        return {"status": "ok", "seconds": seconds} if seconds else {"status": "timeout"}

    times = {"fast": (1, 32), "slow": (2, 1), "we fail": (None, 1), "they fail": (1, None)}
    session = SimpleNamespace(
        rival="ore_algebra",
        ours=lambda case: timing(times[case["id"]][0]),
        theirs=lambda case: timing(times[case["id"]][1]),
    )
    *_, faster, slower = sections.speed(session, cases.Corpus([{"id": name} for name in times], [], [], []))
    assert (faster[1], slower[1]) == ("4 (least 0.5, over 2 cases)", "2 (slow, we fail)")


def test_a_run_is_stored_and_found_again(tmp_path):
    stored = tmp_path / "run.json"
    session = Session(None, stored, timeout=60)
    try:
        timing = session.ours(cases.CATALAN)
        assert timing["status"] == "ok" and timing["megabytes"] > 0
        assert session.ours(cases.APERY, patience=1e-7) == {"status": "timeout"}
        session.save(stored)
    finally:
        session.close()
    session = Session(None, stored, timeout=60)
    session.close()
    assert session.theirs(cases.CATALAN) == timing
    assert session.theirs(cases.CATALAN | {"terms": ["2"]}) == {"status": "not stored"}
