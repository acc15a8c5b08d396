"""Readings of which one side is known: counts over a limit, short holes and dry wells."""

import numpy as np
import pytest
from qgis.core import QgsExpression, QgsExpressionContext

from fields import Notes
from in_qgis import TEMPORARY, Log, band, column, layer, refusal, run
from indikrig.algorithms.styling.vector_styles import as_samples
from indikrig.core import IndicatorKriging, InputError, Samples
from indikrig.core.data.censoring import Censoring
from indikrig.core.distribution.weighted import WeightedSamples
from indikrig.core.models.distribution import FittedDistribution
from indikrig.core.models.spec import DistributionSpec, Observations

XY = np.random.default_rng(5).uniform(0, 400, (40, 2)).round()
COUNTS = np.exp(6 + XY[:, 0] / 150 + 0.2 * np.random.default_rng(6).normal(size=40)).round()
OVER = COUNTS > 2400
TEXTS = [">2400" if over else f"{count:g}" for count, over in zip(COUNTS, OVER)]


def counts():
    return layer([(x, y, text) for (x, y), text in zip(XY, TEXTS)], "z:string")


def flagged_counts():
    rows = [(*xy, min(z, 2400), ">" * int(z > 2400)) for xy, z in zip(XY.tolist(), COUNTS.tolist())]
    return layer(rows, "z:double qualifier:string")


def ranks(values, bounds=(-np.inf, np.inf), **ends):
    samples = Samples(np.random.default_rng(0).uniform(0, 1, (len(values), 2)), values)
    return WeightedSamples.of(
        samples, False, Censoring.of(len(values), **ends), Notes(), bounds
    ).ranks


def test_the_overall_distribution_is_found_between_limits_on_both_sides():
    generator = np.random.default_rng(1)
    truth = np.exp(generator.normal(size=3000))
    top = generator.choice([1.5, 3.0], 3000)
    above, below = np.where(truth > top, top, np.nan), np.where(truth < 0.4, 0.4, np.nan)
    found = ranks(np.clip(truth, 0.4, top), above=above, below=below)
    shares = np.array([0.3, 0.5, 0.75, 0.9, 0.96])
    assert found.quantile(shares) == pytest.approx(np.quantile(truth, shares), rel=0.08)
    assert not (found.values <= above).any() and not (found.values >= below).any()


def test_stand_ins_keep_under_the_greatest_possible_value():
    cover = np.r_[np.linspace(5, 89, 20), np.full(10, 90.0)]
    found = ranks(cover, (0, 100), above=np.where(cover == 90, 90, np.nan)).values[20:]
    assert found.min() > 90 and found.max() <= 100


def test_no_sample_lies_on_both_sides():
    with pytest.raises(InputError, match="not both"):
        IndicatorKriging(Samples(XY, COUNTS), detection_limits=COUNTS, upper_limits=COUNTS)


@pytest.mark.parametrize("datum", [0, 600, -50])
@pytest.mark.parametrize("side", ["below", "above"])
def test_a_map_through_wet_wells_keeps_beyond_the_dry_ones(side, datum):
    sign = 1 if side == "below" else -1
    level = 20 + XY[:, 0] / 100 + np.sin(XY[:, 1] / 120)
    bottom = np.where(np.arange(40) % 2, -np.inf, 22.5)
    dry = level < bottom
    read = datum + sign * np.maximum(level, bottom)
    censoring = Censoring.of(40, **{side: np.where(dry, read, np.nan)})
    data = Observations(Samples(XY, read), censoring=censoring)
    fitted = FittedDistribution.of(DistributionSpec(through=True), data, Notes())
    mapped = sign * (fitted.predict(XY + 0.01)["estimate"] - datum)
    assert mapped[~dry] == pytest.approx(level[~dry], abs=0.05)
    assert (mapped[dry] < 22.52).all()
    assert np.abs(mapped - level)[dry].mean() < (bottom - level)[dry].mean() / 3


@pytest.mark.parametrize("samples", [counts, flagged_counts])
@pytest.mark.parametrize("tool", ["quickmap", "indicatorkriging"])
def test_the_risk_of_passing_a_limit_is_high_among_the_samples_over_it(tool, samples):
    log = Log()
    out = run(
        tool,
        log,
        INPUT=samples(),
        FIELD="z",
        THRESHOLDS="2400",
        PIXEL_SIZE=20,
        OUTPUT_EXCEEDANCE=TEMPORARY,
    )
    risk = band(out["OUTPUT_EXCEEDANCE"])
    assert np.nanmean(risk[:, -3:]) > 0.8 and np.nanmean(risk[:, :8]) < 0.1
    assert "from the limit upward" in log.warnings


@pytest.mark.parametrize("samples", [counts, flagged_counts])
def test_kriging_refuses_values_over_a_limit_until_it_is_given_a_rule(samples):
    parameters = {"INPUT": samples(), "FIELD": "z", "PIXEL_SIZE": 50, "OUTPUT": TEMPORARY}
    message = refusal("kriging", **parameters)
    assert "over a limit" in message and "CENSORED" in message
    log = Log()
    run("kriging", log, **parameters, CENSORED=2)
    assert "taken at that limit" in log.warnings


def test_the_samples_show_the_limit_that_they_lie_over():
    log = Log()
    out = run("quickmap", log, INPUT=counts(), FIELD="z", PIXEL_SIZE=40, OUTPUT_SAMPLES="memory:")
    samples = out["OUTPUT_SAMPLES"]
    assert column(samples, "above").count(2400) == OVER.sum()
    assert 2400 not in column(samples, "observed")
    assert "far beyond" not in log.warnings

    as_samples(len(XY), "observed")(samples)
    label, context = QgsExpression(samples.labeling().settings().fieldName), QgsExpressionContext()
    labels = []
    for feature in samples.getFeatures():
        context.setFeature(feature)
        labels.append(label.evaluate(context))
    assert labels.count(">2400") == OVER.sum()
