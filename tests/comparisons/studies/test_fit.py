import numpy as np
import pytest
from scipy.stats import norm

from tunnelcheck.comparisons import cross_check, fit
from tunnelcheck.comparisons.studies.least_squares import estimate
from tunnelcheck.problems import InputError, load_case

START = load_case("twin-tunnels").with_values({"tunnels.1.x": -12, "tunnels.2.x": 12})
X = np.linspace(-30, 30, 21)
TRUTH = {"tunnels.volume_loss": 0.012, "tunnels.trough_width_factor": 0.42}


def exact(method, values, x=X):
    problem = START.with_values(values).with_stations("surface", x.tolist())
    return dict(cross_check(problem, methods=[method]).solutions[method].profiles["surface"])


def noisy(method, values, seed=0, noise=5e-4):
    random = np.random.default_rng(seed)
    return {"x": X} | {name: column + random.normal(0, noise, X.size) for name, column in exact(method, values).items()}


def estimate_of_peck(readings):
    """The fit's own least squares, on the two troughs written out, which is a hundred times as quick as a case."""

    def residuals(scaled):
        loss, factor = scaled * list(TRUTH.values())
        troughs = [
            loss * np.pi * tunnel.radius**2 * norm.pdf(X, tunnel.x, factor * tunnel.axis_depth)
            for tunnel in START.tunnels
        ]
        return (sum(troughs) - readings) / 1e-3

    return estimate(residuals, np.ones(2), (np.zeros(2), np.full(2, np.inf)), step=1e-4, noise=1e-6)


@pytest.mark.slow
def test_intervals_cover_the_truth_about_95_times_in_100():
    clean, random = exact("peck", TRUTH)["settlement"], np.random.default_rng(2026)
    draws = clean + random.normal(0, 1e-3, (400, X.size))
    estimates = [estimate_of_peck(readings) for readings in draws]
    covered = sum(np.abs(each.values - 1) <= each.half_widths for each in estimates)
    # 400 draws at 95 % scatter by 1.1 %, so 90 to 99 % is about four standard errors.
    assert all(360 <= count <= 396 for count in covered), covered

    for readings, each in zip(draws[:20], estimates, strict=False):
        result = fit(START, {"x": X, "settlement": readings}, list(TRUTH), using="peck")
        ends = [np.array([found.low, found.high]) / TRUTH[key] for key, found in result.parameters.items()]
        assert np.array(ends) == pytest.approx(each.values[:, None] + each.half_widths[:, None] * [-1, 1], rel=1e-5)
        assert not result.warnings


def test_linear_fit_matches_the_textbook_interval():
    shape = exact("verruijt-booker", {"tunnels.volume_loss": 0.01})["settlement"] / 0.01
    readings = noisy("verruijt-booker", {"tunnels.volume_loss": 0.02})["settlement"]
    slope = shape @ readings / (shape @ shape)
    residual = readings - slope * shape
    half_width = 2.0859634 * np.sqrt(residual @ residual / 20 / (shape @ shape))  # Student's t for 20 degrees
    result = fit(START, {"x": X, "settlement": readings}, "tunnels.volume_loss", using="verruijt-booker")
    found = result.parameters["tunnels.volume_loss"]
    assert (found.low, found.value, found.high) == pytest.approx(slope + half_width * np.array([-1, 0, 1]), rel=1e-6)
    assert result.rms_error == pytest.approx(np.sqrt(np.mean(residual**2)), rel=1e-6)


@pytest.mark.slow
def test_two_columns_and_a_position_are_recovered_by_the_series():
    truth = {"tunnels.1.volume_loss": 0.01, "tunnels.2.x": 9.0, "soil.poissons_ratio": 0.4}
    result = fit(START, noisy("series", truth, noise=1e-5), list(truth), using="series")
    for key, parameter in result.parameters.items():
        assert parameter.value == pytest.approx(truth[key], rel=5e-3)  # noise is 0.05 % of the peak
        assert parameter.high - parameter.low < 0.01 * truth[key]


def test_parameters_that_only_act_as_a_product_are_named():
    keys = ["tunnels.volume_loss", "tunnels.radius", "tunnels.trough_width_factor"]
    result = fit(START, noisy("peck", TRUTH), keys, using="peck")
    assert any("cannot tell tunnels.volume_loss and tunnels.radius apart" in warning for warning in result.warnings)
    assert [parameter.low is None for parameter in result.parameters.values()] == [True, True, False]


def test_parameter_with_no_effect_keeps_its_value_and_gets_no_interval():
    result = fit(START, noisy("peck", TRUTH), [*TRUTH, "soil.youngs_modulus"], using="peck")
    assert (result.parameters["soil.youngs_modulus"].value, result.parameters["soil.youngs_modulus"].low) == (
        17500,
        None,
    )
    assert "cannot determine soil.youngs_modulus" in result.warnings[0]


def test_bound_and_wrong_shape_are_both_reported():
    x = np.linspace(-40, 40, 81)
    result = fit(START, {"x": x} | exact("series", {}, x), "tunnels.volume_loss=0.5 %:1 %", using="peck")
    assert result.parameters["tunnels.volume_loss"].value == pytest.approx(0.01, rel=1e-4)
    for doubt in ("stopped at its bound", "follow a pattern", "does not give horizontal"):
        assert any(doubt in warning for warning in result.warnings)


def test_own_function_can_be_fitted():
    def wedge(problem, profile):
        return {"settlement": problem.tunnels[0].volume_loss * (30 - np.abs(profile.x))}

    result = fit(START, {"x": X, "settlement": 0.002 * (30 - np.abs(X))}, "tunnels.volume_loss", using=wedge)
    assert result.parameters["tunnels.volume_loss"].value == pytest.approx(0.002, rel=1e-6)


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (list(TRUTH), "too few readings: 2 for 2 parameters"),
        (["walls"], "only a quantity can be fitted"),
        (["tunnels.x", "tunnels.1.x"], "varied twice"),
        (["tunnels.volume_loss=1:3"], 'you probably mean "1 %"'),
    ],
)
def test_bad_fits_are_refused(vary, cause):
    with pytest.raises(InputError, match=cause):
        fit(START, {"x": [0, 5], "settlement": [0.01, 0.02]}, vary, using="peck")
