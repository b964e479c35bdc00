"""The benchmark's inputs and arithmetic. No time is asserted."""

import json
from types import SimpleNamespace

import pytest
from sage.rings.qqbar import QQbar

from benchmarks import cases, sections, slack, surveys
from benchmarks.comparing import sequence_of
from benchmarks.releases import source_of
from benchmarks.session import Session
from sage_dfasy import Expansion, catalog

CATALAN = cases.from_catalog("catalan")


@pytest.mark.parametrize("name", dir(catalog))
def test_a_case_is_its_sequence_of_the_catalogue(name):
    case = json.loads(json.dumps(cases.from_catalog(name)))
    sequence = sequence_of(case)
    assert sequence[:30] == getattr(catalog, name)()[case["offset"] : 30]
    lead = sequence.asymptotics(1, sharpen=False).terms[0]
    kind = "factorial" if lead.factorial > 0 else "entire" if lead.factorial else "irregular" if lead.stretch else None
    if kind is None:
        degree = max(p.degree() for p in sequence.recurrence())
        characteristic = QQbar["x"]([p[degree] for p in sequence.recurrence()])
        kind = "regular" if max(abs(root) for root, _ in characteristic.roots()) == abs(lead.base) else "hidden"
    assert case["kind"] == kind


def test_a_folder_replaces_the_catalogue(tmp_path):
    (tmp_path / "oeis.jsonl").write_text(json.dumps(CATALAN) + "\n\n")
    assert cases.load(tmp_path, 1) == cases.Corpus([CATALAN], [], [])
    assert [case["id"] for case in cases.load(None, 1).expansions] == dir(catalog)


@pytest.mark.parametrize(("constant", "refuted"), [("0.99", True), ("1", False), ("3", False)])
def test_slack_is_the_bound_over_the_true_error(constant, refuted):
    sequence = catalog.hidden_singularity()  # its error is n/(n + 1) times the growth of the error term
    record = sequence.asymptotics(3, n0=50, prec=128).to_dict()
    record["error"]["constant"] = constant
    del record["errors"]
    verdict = slack.judge(Expansion.from_dict(record), sequence)
    slacks = (pytest.approx(float(constant) * (n + 1) / n) for n in (3011, 1211))
    assert verdict == (refuted, True, 50, *slacks, True)


def test_sharpness_names_the_cases_without_a_bound():
    corpus = cases.Corpus([CATALAN, cases.from_catalog("fibonacci"), CATALAN | {"id": "bad", "terms": []}], [], [])
    *counts, spread = sections.sharpness(SimpleNamespace(timeout=60), corpus)
    assert [row[1] for row in counts] == 3 * ["2 of 3 (not bad)"]
    assert spread[1].startswith("median 1.0")


def test_a_case_that_only_we_fail_counts_as_slower():
    def timing(seconds):
        return {"status": "ok", "seconds": seconds} if seconds else {"status": "timeout"}

    times = {"fast": (1, 32), "slow": (2, 1), "we fail": (None, 1), "they fail": (1, None)}
    session = SimpleNamespace(
        rival="ore_algebra",
        ours=lambda case: timing(times[case["id"]][0]),
        theirs=lambda case: timing(times[case["id"]][1]),
    )
    corpus = cases.Corpus([{"id": name, "kind": "regular"} for name in times], [], [])
    *_, faster, slower = sections.speed(session, corpus)
    assert (faster[1], slower[1]) == ("4 (least 0.5, over 2 cases)", "2 (slow, we fail)")


def test_the_survey_counts_no_answer_as_the_time_limit_and_names_the_faults():
    good = {"status": "ok", "seconds": 1, "refuted": False, "decided": True, "deep": True, "far_slack": 1.5}
    ours = {"a": good, "vague": good | {"decided": False}, "false": good | {"refuted": True}, "b": {"status": "died"}}
    session = SimpleNamespace(
        release="release 0",
        ours=lambda case, **_: ours[case["id"]],
        released=lambda case, **_: {"status": "timeout"} if case["id"] == "a" else good,
    )
    rows = surveys.survey(session, cases.Corpus([], [], [], [{"id": name} for name in ours]))
    coverage, faults, _, far, overall, slowest = (row[1] for row in rows)
    assert (coverage, faults) == ("1 of 4, 25.0% (not vague, false, b)", "2 (false, b)")
    assert (far[:13], overall, slowest) == ("median 1.5000", "1 (over 4 cases)", "30 (over 1 cases)")


def test_a_release_is_a_folder_or_a_revision(tmp_path):
    (tmp_path / "sage_dfasy").mkdir()
    with source_of(str(tmp_path)) as folder:
        assert folder == tmp_path.resolve()
    with pytest.raises(SystemExit, match="neither a folder"), source_of("no-such-revision"):
        pass


def test_a_run_is_stored_and_found_again(tmp_path):
    stored = tmp_path / "run.json"
    session = Session(None, None, timeout=60)
    try:
        timing = session.ours(CATALAN)
        assert timing["status"] == "ok" and timing["megabytes"] > 0
        assert session.ours(cases.WALKS, patience=1e-7)["status"] == "timeout"
        session.save(stored)
    finally:
        session.close()
    session = Session(None, stored, timeout=60)
    session.close()
    assert session.theirs(CATALAN) == timing
    assert session.theirs(CATALAN | {"terms": ["2"]}) == {"status": "not stored"}
