"""The description of Sage's objects: it is true of Sage, and lets mypy reject mistakes."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfasy.arithmetic import sage_types
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, complex_balls, polynomials
from sage_dfasy.arithmetic.fields import adjoin

ROOT = Path(__file__).resolve().parents[2]
BALLS, FIELD = complex_balls(53), adjoin(polynomials(QQ)([-2, 0, 1])).ring

PROGRAM = """
from sage_dfasy.arithmetic.balls import Bounds, ball_polynomials, ceiling, complex_balls, magnitude, polynomials
from sage_dfasy.arithmetic.fields import RATIONALS

ball, exact = complex_balls(53)(1), polynomials(RATIONALS.ring)([1, 2])
ceiling(magnitude(ball) * 2 + ball.real())
ceiling(abs(ball_polynomials(53)([1, 2])(Bounds(1) * ball)))
RATIONALS.ball(exact[0] / 3, 53).contains_zero()
ball.contains_zeros()  # attr-defined
ball_polynomials(53)([1, 2])[0].upper()  # attr-defined
exact.derivative().degre()  # attr-defined
ceiling(ball)  # arg-type
ceiling(Bounds(1) * ball)  # arg-type
ball < 1  # operator
magnitude(0.5)  # arg-type
Bounds(1) * 0.5  # operator
complex_balls(53.0)  # arg-type
RATIONALS.ball(exact, 53)  # arg-type
RATIONALS.ball(ball, 53)  # arg-type
"""


def test_mypy_rejects_the_mistakes_and_nothing_else(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "mypy.ini").write_text("[mypy]\nignore_missing_imports = True\nno_site_packages = True\n")
    options = ["--config-file", str(tmp_path / "mypy.ini"), "--cache-dir", str(tmp_path), "--follow-imports=silent"]
    command = [sys.executable, "-m", "mypy", *options, "-c", PROGRAM]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    found = [(int(line), code) for line, code in re.findall(r"^<string>:(\d+): error: .*\[(.*)\]$", output, re.M)]
    lines = enumerate(PROGRAM.splitlines(), 1)
    assert found == [(number, line.partition("# ")[2]) for number, line in lines if "#" in line], output


def test_every_method_exists_in_sage():
    samples = {
        "Number": [QQ(1), FIELD.gen(), QQbar(1)],
        "Rational": [QQ(1)],
        "_Float": [Bounds(1).mid()],
        "RealBall": [Bounds(1)],
        "Ball": [BALLS(1)],
        "Polynomial": [polynomials(QQ).gen(), polynomials(QQ).gen().numerator(), ball_polynomials(53).gen()],
        "Matrix": [MatrixSpace(BALLS, 1).one()],
        "Ring": [QQ],
        "RealBallField": [Bounds],
        "ComplexBallField": [BALLS],
        "NumberField": [FIELD],
        "PolynomialRing": [polynomials(QQ)],
    }
    stub = ast.parse(Path(sage_types.__file__).with_suffix(".pyi").read_text())
    methods = {
        node.name: {method.name for method in node.body if isinstance(method, ast.FunctionDef)}
        for node in stub.body
        if isinstance(node, ast.ClassDef)
    }
    shared = methods.pop("_Ball")
    for name, own in methods.items():
        declared = own | shared if name.endswith("Ball") else own
        assert declared - {method for sample in samples[name] for method in dir(sample)} == set(), name
        assert name.startswith("_") or hasattr(sage_types, name)
