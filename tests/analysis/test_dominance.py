"""The effect of each singular point on the expansion."""

from sage_dfasy import PRecursiveSequence
from tests.analysis.cases import INVOLUTIONS, KAUERS_PILLWEIN, MOTZKIN, OTHER_SHEET_TIMES_EXP


def test_kinds_of_singular_points():
    def kinds(sequence):
        return {str(point.to_sage()): kind for point, kind in sequence._analysis.singular_points()}

    assert kinds(PRecursiveSequence(*MOTZKIN)).items() >= {("1/3", "dominant"), ("-1", "other")}
    assert kinds(PRecursiveSequence(*KAUERS_PILLWEIN)).items() >= {("1", "ruled out"), ("2", "dominant")}
    assert kinds(PRecursiveSequence.from_ode(*OTHER_SHEET_TIMES_EXP))["8/9"] == "undecided"
    assert kinds(PRecursiveSequence.from_ode("(1-z)*(1-2*z)*Dz + (1+2*z)", [1]))["1/2"] == "apparent"
    assert kinds(PRecursiveSequence(*INVOLUTIONS))["0"] == "dominant"
