import re
from dataclasses import replace
from fractions import Fraction

import highspy
import numpy as np
import pytest

import mcsopt
from mcsopt.lp import (
    Answer,
    Farkas,
    FeasiblePoint,
    LinearProgram,
    Optimum,
    get_backend,
    list_backends,
    solve_program,
)
from mcsopt.models import Block, ConfigurationLP, GuessMIP, LPLarge, LPSmall, LPVertical

PULP = [b.name for b in list_backends() if b.available and b.name in ("pulp:HiGHS", "pulp:GLOP")]
BACKENDS = ["highs", "glop", *PULP]


def lp_large(rng):
    return LPLarge(
        rng.integers(2, 12, 6).tolist(), {length: int(rng.integers(1, 9)) for length in (1, 2, 4)}
    )


def lp_small(rng):
    groups = list(
        zip(
            rng.choice(range(3, 15), 4, False).tolist(),
            rng.integers(1, 30, 4).tolist(),
            strict=True,
        )
    )
    boxes = rng.integers(0, 21, (3, 2)).tolist()
    return LPSmall(
        groups, boxes, 20, narrow_area=int(rng.integers(200)), extra_limit=int(rng.integers(35))
    )


def lp_vertical(rng):
    blocks = [
        Block(int(rng.integers(3, 9)), 0, 3),
        Block(int(rng.integers(3, 9)), 3, 2),
        Block(4, 1, 3),
    ]
    order = [[0, 1, 0, 1, 2, 2], [2, 2, 0, 0, 1, 1], [1, 0, 0, 1, 2, 2]][rng.integers(3)]
    return LPVertical(blocks, order, {h: int(rng.integers(1, 6)) for h in (2, 3, 5)}, 18, 6)


def configuration(rng):
    widths = rng.choice(range(2, 18), 5, False).tolist()
    groups = [(width, int(rng.integers(1, 99)), int(rng.integers(1, 5))) for width in widths]
    return ConfigurationLP(groups, {int(rng.integers(14, 22)): 2, 9: 1})


def guess_mip(rng):
    kinds = [(int(rng.integers(2, 7)), int(rng.integers(1, 4)), 2) for _ in range(2)]
    return GuessMIP(kinds, {2: 3}, 8, 5)


LPS = [lp_large, lp_small, lp_vertical, configuration]


def built(builder, seed):
    return builder(np.random.default_rng(seed))


@pytest.mark.parametrize("builder", LPS)
def test_backends_agree_exactly_with_full_enumeration(builder):
    assert PULP
    statuses = set()
    for seed in range(25):
        listed = built(builder, seed)
        listed.program.add_all_patterns()
        listed.program.patterns = None
        truth = listed.solve()
        statuses.add(truth.status)
        for backend in BACKENDS:
            found = built(builder, seed).solve(backend)
            assert (found.status, found.objective, found.certified) == (
                truth.status,
                truth.objective,
                True,
            ), (backend, seed)
            assert found.certificate.holds_for(found.program)
    assert statuses == {"optimal", "infeasible"}


def test_backends_agree_on_mips():
    statuses = set()
    for seed in range(20):
        found = [
            built(guess_mip, seed).solve(backend) for backend in ("highs", "glop", "pulp:HiGHS")
        ]
        assert len({solution.status for solution in found}) == 1
        statuses.add((found[0].status, found[0].certified))
    assert {("optimal", True), ("infeasible", True)} <= statuses


def test_a_mip_that_only_integrality_rules_out_is_not_certified():
    found = GuessMIP([(3, 1, 3)], {}, 5, 2).solve()
    assert (found.status, found.certified) == ("infeasible", False)


def test_solutions_come_in_the_problems_terms():
    assert LPLarge([3, 5, 2], {2: 5}).solve().value == {(0, 2): 3, (1, 2): 2}
    small = LPSmall([(4, 9)], [(5, 2)], 8).solve().value
    assert small.extra_height == Fraction(7, 2)
    assert sorted(small.configurations) == [(0, ((0, 1),), 2), (1, ((0, 2),), Fraction(7, 2))]
    # The stack of height 2 only fits left of the block, which it therefore pushes right.
    vertical = LPVertical([Block(3, 0, 1), Block(4, 1, 1)], [0, 1, 0, 1], {2: 6}, 10, 2).solve()
    assert vertical.value.lefts == [0, 0]
    assert (
        LPVertical([Block(3, 0, 1), Block(4, 1, 1)], [0, 0, 1, 1], {2: 6}, 10, 2).solve().status
        == "infeasible"
    )
    sliced = ConfigurationLP([(4, 10, 9), (7, 3, 1)], {10: 1}).solve().value
    assert (sliced.height, sliced.prices) == (8, {4: Fraction(1, 2), 7: 1})


def test_narrow_area_raises_the_extra_box():
    assert LPSmall([(4, 8)], [], 8, narrow_area=20).solve().objective == Fraction(13, 2)


def test_a_wide_capacity_is_certified_exactly():
    unit = 10**8 + 7
    groups = [(3 * unit + 1, 10**12, 9), (4 * unit, 7 * 10**11 + 1, 9), (6 * unit, 12345, 9)]
    found = ConfigurationLP(groups, {10 * unit: 1}).solve()
    assert (found.status, found.certified) == ("optimal", True)
    assert found.objective == Fraction(10**12, 3) + Fraction(7 * 10**11 + 1 - 12345, 2) + 12345


class Lying:
    def __init__(self, lie):
        self.lie = lie

    def solve(self, matrix, time_limit, warm):
        return self.lie(get_backend("highs").solve(matrix, time_limit, None))


def perturbed(answer):
    return answer if answer.point is None else replace(answer, point=answer.point * 0.97)


@pytest.mark.parametrize("builder", LPS)
@pytest.mark.parametrize(
    "lie",
    [
        perturbed,
        lambda answer: Answer("infeasible"),
        lambda answer: Answer("infeasible", ray=answer.duals, duals=answer.duals),
    ],
)
def test_a_lying_backend_gets_no_certificate(builder, lie):
    feasible = [seed for seed in range(12) if built(builder, seed).solve().feasible]
    assert feasible
    for seed in feasible:
        found = built(builder, seed).solve(Lying(lie))
        assert (found.certified, found.value, found.objective) == (False, None, None)


def test_false_duals_leave_the_optimum_unproved():
    found = built(configuration, 0).solve(
        Lying(lambda answer: replace(answer, duals=0 * answer.duals))
    )
    assert (found.status, type(found.certificate)) == ("feasible", FeasiblePoint)


def test_a_malformed_answer_is_an_error():
    with pytest.raises(mcsopt.BackendError, match="finite numbers"):
        built(lp_large, 0).solve(Lying(lambda answer: Answer("optimal", np.zeros(1))))


def test_certificates_cover_the_columns_never_generated():
    def restricted(**options):
        model = LPSmall([(6, 10), (4, 10)], [], 10, **options)
        family, program = model.program.patterns, model.program
        program.columns[1:] = [family.column(0, ((0, 1),)), family.column(0, ((1, 2),))]
        program.patterns = None
        certificate = solve_program(program).certificate
        assert certificate.holds_for(program)
        program.patterns = family
        return certificate, program

    for kind, options in ((Optimum, {}), (Farkas, {"extra_limit": 12})):
        certificate, program = restricted(**options)
        assert isinstance(certificate, kind)
        assert not certificate.holds_for(program)


@pytest.mark.parametrize("backend", ["highs", "glop"])
def test_an_unbounded_program_is_not_called_infeasible(backend):
    program = LinearProgram("open")
    x = program.variable("x")
    program.constrain("floor", (), x >= 1)
    program.minimise(-1 * x)
    assert solve_program(program, backend).status == "unbounded"


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("builder", [*LPS, guess_mip])
def test_an_export_has_the_same_optimum_in_highs(builder, suffix, tmp_path):
    for seed in range(8):
        built(builder, seed).export(tmp_path / f"model{suffix}")
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        assert highs.readModel(str(tmp_path / f"model{suffix}")) != highspy.HighsStatus.kError
        highs.run()
        expected = built(builder, seed).solve()
        assert highs.modelStatusToString(highs.getModelStatus()).lower() == expected.status
        if expected.feasible:
            assert highs.getObjectiveValue() == pytest.approx(float(expected.objective))


@pytest.mark.parametrize(
    ("backend", "message"),
    [
        *((info.name, re.escape(info.note)) for info in list_backends()[-1:] if not info.available),
        ("pulp:nothing", "not available"),
        ("cplex", "unknown backend"),
        (3, "needs a method"),
    ],
)
def test_a_missing_backend_says_what_to_do(backend, message):
    with pytest.raises(mcsopt.BackendError, match=message):
        mcsopt.schedule([1], [1], machines=1, backend=backend)
