import numpy as np
import pytest
from scipy.optimize import brentq
from sklearn.cross_decomposition import PLSRegression

from biomech.head.atlas import atlas
from biomech.head.template import template_head
from biomech.measures import landmarks as lm
from biomech.sides import Side
from biomech.surrogate import pls, solver
from biomech.surrogate.design import optimised_design, training_runs, validation_runs
from biomech.surrogate.face import template_face
from biomech.surrogate.inverse import shipped_inverse
from biomech.surrogate.material import BULK_KPA, C1_KPA, C2_KPA, Wedges
from biomech.surrogate.model import Surrogate, Variant, shipped_surrogate
from biomech.surrogate.muscles import GROUP_NAMES, expression, grouped, ungrouped
from biomech.surrogate.simulations import simulate_all
from biomech.surrogate.solver import Solver
from biomech.surrogate.tissue import SKIN, template_tissue

COARSE = 2.4


def block(jitter_mm):
    """A cube of 9 mm in 54 wedges, with its inner nodes out of line."""
    points = 3.0 * np.indices((4, 4, 4)).reshape(3, -1).T
    inner = ((points > 0) & (points < 9)).all(axis=1)
    points[inner] += np.random.default_rng(0).uniform(-jitter_mm, jitter_mm, (inner.sum(), 3))
    corners = np.arange(64).reshape(4, 4, 4)[:3, :3, :3].reshape(-1, 1)
    triangles = np.vstack([corners + (0, 16, 20), corners + (0, 20, 4)])
    return points, inner, Wedges(points, np.hstack([triangles, triangles + 1]))


def test_the_patch_test():
    points, inner, wedges = block(0.8)
    even = points @ np.array([[1.3, 0.2, 0.0], [0.1, 0.8, 0.15], [0.0, -0.1, 1.0]])
    start = np.where(inner[:, None], even + 0.2, even)
    found = Solver([wedges], np.repeat(inner[:, None], 3, axis=1), 1e-9).equilibrium(start)
    assert found == pytest.approx(even, abs=1e-6)


@pytest.mark.parametrize("stretch", [0.6, 1.8])
def test_a_bar_at_large_strain_has_the_analytic_force_and_width(stretch):
    def cauchy_kpa(along, width):
        j, squares = stretch * width**2, np.array([stretch, width, width]) ** 2
        b = squares / j ** (2 / 3)
        deviator = C1_KPA * (b - b.mean()) - C2_KPA * (1 / b - np.mean(1 / b))
        return 2 / j * deviator[along] + BULK_KPA * (j - 1)

    width = brentq(lambda each: cauchy_kpa(1, each), 0.5, 1.5)
    points, _inner, wedges = block(0.5)
    free = (points != 0) & ((points != 9) | (False, True, True))
    bar = Solver([wedges], free, 1e-9)
    found = bar.equilibrium(points * (stretch, stretch**-0.5, stretch**-0.5))
    assert found == pytest.approx(points * (stretch, width, width), abs=1e-6)
    assert bar.energy(found)[1][points[:, 0] == 9, 0].sum() == pytest.approx(cauchy_kpa(0, width) * (9 * width) ** 2)


def test_every_terms_force_and_tangent_match_finite_differences():
    face, random = template_face(COARSE), np.random.default_rng(0)
    face.activate(random.uniform(size=face.activations.shape))
    places = face.rest_mm * (1.01, 0.98, 1.0) + random.normal(0, 0.02, face.rest_mm.shape)
    places[face.tissue.lips[:, 0], 1] -= 0.4  # into contact
    for term in face.terms:
        at = places[term.nodes]
        step = 1e-6 * random.normal(size=at.shape)
        (before, back), (after, forth) = term.energy(at - step), term.energy(at + step)
        assert np.sum(term.energy(at)[1] * step) == pytest.approx((after - before) / 2, rel=1e-3, abs=1e-10)
        expected = (forth - back).reshape(len(at), -1) / 2
        assert expected.any()
        assert (term.tangent(at) @ step.reshape(len(at), -1, 1))[..., 0] == pytest.approx(expected, rel=1e-4, abs=1e-8)


def test_a_full_smile_moves_the_corner_8_to_15_mm_as_the_shipped_surrogate_says():
    moves_mm = template_face().simulate(joy := expression("joy") * (1, 0))[-1, SKIN]
    on_head = template_tissue().carrying_template().on(moves_mm)
    left_mm, right_mm = (np.linalg.norm(on_head[template_head().mouth_corner(side)]) for side in Side)
    assert 8 < left_mm < 15
    assert right_mm < 0.4 * left_mm
    assert (
        shipped_surrogate().compared(np.array([joy, 0 * joy]), np.array([moves_mm, 0 * moves_mm]))[
            Variant.QUADRATIC_SURFACE
        ]["rmse_mm"]
        < 0.3
    )
    seen = atlas().pins.on(on_head) + np.random.default_rng(0).normal(0, 0.3, (lm.SKIN_COUNT, 3))
    assert grouped(shipped_inverse().activations(seen)) == pytest.approx(grouped(joy), abs=0.2)


def test_the_design_has_128_balanced_runs_and_training_lets_the_sides_differ():
    design = optimised_design(patterns=10)
    assert design.shape == (128, 18)
    assert {tuple(np.unique(column, return_counts=True)[1]) for column in design.T} == {(32, 32, 32, 32)}
    runs = training_runs(patterns=10)
    assert (runs[..., 0] != runs[..., 1]).any(axis=1).sum() > 256
    assert np.abs(validation_runs(6)[:, None] - runs).max(axis=(2, 3)).min() > 0.05


@pytest.mark.parametrize("rank", [1, 3, 6])
def test_linear_pls_agrees_with_scikit_learn(rank):
    random = np.random.default_rng(0)
    x = random.normal(size=(60, 8)) @ random.normal(size=(8, 8))
    y = x @ random.normal(size=(8, 5)) + random.normal(size=(60, 5))
    theirs = PLSRegression(rank, scale=False, tol=1e-16, max_iter=5000).fit(x[:40], y[:40])
    assert pls.fit_linear(x[:40], y[:40]).truncated(rank).predict(x[40:]) == pytest.approx(theirs.predict(x[40:]), 1e-4)


@pytest.mark.parametrize("knots", [3, 8])
def test_an_inner_relation_finds_a_curve_that_a_line_misses(knots):
    x = np.random.default_rng(0).uniform(size=(200, 3))
    y = np.outer((x @ (1, -1, 0.5)) ** 2, (1, 2))
    assert pls.fit_linear(x, y).explained(x, y)[-1] < 0.6 < 0.99 < pls.fit_inner(x, y, knots).explained(x, y)[0]


def test_load_steps_of_one_run_cannot_vouch_for_each_other():
    random = np.random.default_rng(0)
    x, y = (np.repeat(random.normal(size=(20, width)), 4, axis=0) for width in (30, 2))
    by_step, by_run = (
        pls.cross_validated_errors(pls.fit_linear, x, y, groups).min() for groups in (np.arange(80), np.arange(80) // 4)
    )
    assert by_step < 0.01 * y.var() < 0.8 * y.var() < by_run


def test_known_activations_come_back_through_noise_and_stay_in_bounds():
    runs, random = validation_runs(40), np.random.default_rng(0)
    moves = [shipped_surrogate().landmark_moves(each) for each in runs]
    found = np.array([shipped_inverse().activations(each + random.normal(0, 0.3, each.shape)) for each in moves])
    assert np.sqrt(np.mean(grouped(found - runs) ** 2, axis=(0, 2))).max() < 0.1
    beyond = shipped_inverse().activations(5 * moves[0])
    assert 0 <= beyond.min() < beyond.max() <= 1


@pytest.mark.parametrize("group", GROUP_NAMES)
def test_a_paralysed_side_is_given_no_effort(group):
    own = np.equal(GROUP_NAMES, group)
    found = grouped(
        shipped_inverse().activations(shipped_surrogate().landmark_moves(ungrouped(np.outer(own, (0, 0.7)))))
    )
    assert found[:, 0].max() < 0.05 < 0.5 < found[own, 1]


@pytest.mark.long
def test_a_tiny_training_skips_what_did_not_converge_and_is_resumed(mimique, tmp_path, monkeypatch):
    face, simulated = template_face(COARSE), []
    simulate = face.simulate

    def all_but_the_second(activations, steps):
        simulated.append(activations)
        if len(simulated) == 2:
            raise solver.NotConvergedError
        return simulate(activations, steps)

    monkeypatch.setattr(face, "simulate", all_but_the_second)
    command = "surrogate", "train", "--tiny", "--jobs=1", "--json", "--simulations", tmp_path, "--out", tmp_path / "m"
    first = mimique(*command)
    assert (first.json["runs"], first.json["not_converged"]) == (17, 1)
    assert "did not converge, and are not used: 2." in first.err
    assert (mimique(*command).json["runs"], len(simulated)) == (18, 19)
    assert Surrogate.load(tmp_path / "m").coarseness == COARSE
    table = mimique("surrogate", "validate", "--model", tmp_path / "m", "--runs=2", "--jobs=1", "--json").json
    assert {name for name, row in table.items() if row["rmse_mm"] > 0 and row["explained_variance"] < 1} == set(Variant)


def test_a_run_with_no_equilibrium_gives_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(solver, "MOST_ITERATIONS", 1)
    assert list(simulate_all(np.ones((1, 18, 2)), COARSE, tmp_path, jobs=1)) == [None]
    assert not list(tmp_path.glob("*.npz"))
