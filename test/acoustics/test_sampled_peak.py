import numpy as np
import pytest
from support import scenario_with

from swarm_pso.acoustics.receiver import Receiver
from swarm_pso.acoustics.sampled_peak import SampledPeak


@pytest.mark.parametrize(("first", "samples"), [(100, 600), (100, 2400), (2950, 12000)])
@pytest.mark.parametrize("strength", [0, 0.2, 3])
def test_it_is_the_highest_sample_of_the_whole_correlation(first, samples, strength):
    rng, bins = np.random.default_rng(0), np.arange(first, first + 100)
    wave = strength * np.exp(2j * np.pi * bins * rng.uniform(-2, 2, (60, 1)) / samples)
    cross = 1e-9 * (wave + rng.normal(size=(60, 200)).view(complex))
    lags = np.arange(samples) - samples // 2
    whole = (cross @ np.exp(-2j * np.pi * bins[:, None] * lags / samples)).real
    lag, peak = SampledPeak(slice(first, first + 100), samples, 2)(cross)
    assert peak == pytest.approx(whole.max(axis=1), rel=1e-4, abs=0)
    assert whole[np.arange(60), lag.astype(int) + samples // 2] == pytest.approx(peak, 1e-4, 0)


def heard(guidance, delay, **source):
    """The direction in degrees, when the stern hydrophone hears noise `delay` samples late."""
    scenario = scenario_with(
        source={"kind": "acoustic"} | source,
        robots__platform="ideal",
        controller__guidance=guidance,
    )
    receiver = Receiver(scenario)
    count = receiver.samples(16_000)
    spectrum = np.fft.rfft(np.random.default_rng(0).normal(size=count))
    late = spectrum * np.exp(-2j * np.pi * np.arange(len(spectrum)) * delay / count)
    audio = np.fft.irfft([spectrum, late]).T[None]
    return abs(np.degrees(receiver.listen(audio)["direction"][0]))


def test_the_published_methods_hear_whole_samples_unless_told_otherwise():
    exact = pytest.approx(np.degrees(np.arccos(4.4 / 8)), abs=0.3)  # 8 samples span the pair
    assert heard("b_pso", 4.4) == heard("fusion", 4.4, peak="sampled") == pytest.approx(60)
    assert heard("b_pso", 4.4, peak="interpolated") == exact
    assert heard("fusion", 4.4) == exact


def test_a_lag_that_the_pair_cannot_have_points_along_the_pair():
    assert (heard("xb_pso", 50), heard("xb_pso", -50)) == pytest.approx((0, 180))
