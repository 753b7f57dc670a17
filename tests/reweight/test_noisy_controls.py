"""One region of the benchmark's metropolis, whose noisy controls contradict each other."""

from benchmarks.metropolis_data import write_metropolis


def test_whole_weights_come_within_one_percent_of_the_least_error(host):
    settings = write_metropolis(host.folder, n_regions=1)
    settings["reweight"] |= {"weight_rows": "drawn", "zones": {"tract": list(range(15))}}
    host.build(settings)
    whole, least = host.query(
        "select sum(absolute_error), sum(abs(achieved_real - target)) from fit_cells"
    ).iloc[0]
    assert 1000 < least <= whole < 1.01 * least
