"""How often the 95% intervals hold the long-run value, and how much pairing narrows them.

    python tools/interval_coverage.py [--seeds N] [--workers N]

Each seed compares MMSE with MRC at the default number of drops. The long-run values come from the drops of
all seeds together, by plain NumPy. The exit status is 1 if any coverage is outside 90 to 99%.
"""

import argparse
import sys

import numpy as np
import pandas as pd

import syssim

# Round robin serves every user even in so few frames, so the 5% point is not trivially zero.
SMALL = {
    "layout.rings": 1,
    "layout.site_distance_m": 500,
    "users.per_sector": 4,
    "frames": 10,
    "warmup_frames": 2,
    "proposal.scheduler": "round-robin",
}
RECEIVERS = ["mrc", "mmse"]
FORMULAS = {"mean_user_mbps": np.mean, "edge_user_mbps": lambda mbps: np.percentile(mbps, 5)}
COVERAGE_PERCENT = (90, 99)


def compare_receivers(overrides: dict[str, object], workers: int | None) -> syssim.Comparison:
    scenario = syssim.load_scenario("urban-macro", overrides)
    proposals = {name: syssim.load_scenario(scenario, {"proposal.receiver": name}) for name in RECEIVERS}
    return syssim.compare(proposals, workers=workers)


def covered_percent(low: pd.Series, high: pd.Series, truth: float) -> float:
    return 100 * float(((low <= truth) & (truth <= high)).mean())


def narrowing(base: pd.DataFrame, other: pd.DataFrame) -> np.ndarray:
    """The half-width of the difference if the two runs were independent, over the paired one, row by row."""
    unpaired = np.hypot(*((rows["ci_high"] - rows["value"]).to_numpy() for rows in (base, other)))
    return unpaired / (other["difference_ci_high"] - other["difference"]).to_numpy()


def rows_by_receiver(table: pd.DataFrame, metric: str) -> list[pd.DataFrame]:
    return [table[(table["proposal"] == name) & (table["metric"] == metric)] for name in RECEIVERS]


def findings(comparisons: list[syssim.Comparison]) -> pd.DataFrame:
    """For each metric, the coverage of each receiver's interval and of the paired ones, and the median narrowing."""
    table = pd.concat([each.table for each in comparisons])
    pooled_mbps = [
        np.concatenate([each.results[name].users["throughput_mbps"] for each in comparisons]) for name in RECEIVERS
    ]
    found = {}
    for metric, formula in FORMULAS.items():
        mrc, mmse = rows_by_receiver(table, metric)
        true_mrc, true_mmse = map(formula, pooled_mbps)
        true_gain = 100 * (true_mmse / true_mrc - 1)
        # Where a resample's baseline is zero, a gain has no interval and the difference's stands in for it.
        bounded = mmse.dropna(subset="gain_ci_low")
        found[metric] = {
            "mrc_covered": covered_percent(mrc["ci_low"], mrc["ci_high"], true_mrc),
            "mmse_covered": covered_percent(mmse["ci_low"], mmse["ci_high"], true_mmse),
            "difference_covered": covered_percent(
                mmse["difference_ci_low"], mmse["difference_ci_high"], true_mmse - true_mrc
            ),
            "gain_covered": covered_percent(bounded["gain_ci_low"], bounded["gain_ci_high"], true_gain),
            "seeds_with_gain_interval": len(bounded),
            "gain_percent": true_gain,
            "narrowing": np.median(narrowing(mrc, mmse)),
        }
    return pd.DataFrame(found).T


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--workers", type=int, help="for the full-size comparison")
    asked = parser.parse_args()
    if asked.seeds < 2:
        parser.error("--seeds must be at least 2")

    found = findings([compare_receivers(SMALL | {"seed": seed}, 1) for seed in range(1, asked.seeds + 1)])
    print(f"{asked.seeds} seeds of urban-macro with {SMALL}; coverage in percent")
    print(found.T.round(1).to_string(), flush=True)

    print("\nurban-macro as bundled")
    table = compare_receivers({}, asked.workers).table
    for metric in FORMULAS:
        mrc, mmse = rows_by_receiver(table, metric)
        gain, low, high = mmse[["gain_percent", "gain_ci_low", "gain_ci_high"]].iloc[0]
        print(f"{metric}: {gain:+.1f}% ({low:+.1f} to {high:+.1f}), {narrowing(mrc, mmse)[0]:.1f} times narrower")
    return 0 if found.filter(like="covered").stack().between(*COVERAGE_PERCENT).all() else 1


if __name__ == "__main__":
    sys.exit(main())
