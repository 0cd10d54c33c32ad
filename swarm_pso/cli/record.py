"""`swarm-pso record`."""

import argparse
import logging
from pathlib import Path

from swarm_pso.analysis.folder import BAG, claim_folder
from swarm_pso.cli.bag_options import positive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Which topics to record, where, and for how long. There is no `--force`."""
    parser.add_argument(
        "--out", metavar="DIR", type=Path, help="receives bag/; default: a new folder in runs/"
    )
    parser.add_argument("--include", metavar="REGEX", default="", help="only topics that match")
    parser.add_argument("--exclude", metavar="REGEX", default="", help="no topics that match")
    parser.add_argument("--duration", metavar="S", type=positive, help="default: until Ctrl-C")
    parser.epilog = "For an exact replay, start recording before the robots' nodes."


def run(args: argparse.Namespace) -> int:
    """Record until Ctrl-C or `--duration`, and warn if no robot was heard."""
    from swarm_pso.nodes.tools.observer import observer
    from swarm_pso.nodes.tools.recorder import Recorder, topic_filter

    wanted = topic_filter(args.include, args.exclude)
    # A recording cannot be made again, so no option replaces one.
    bag = claim_folder(args.out, "recording", force=False, files=()) / BAG
    with observer("recorder", duration=args.duration) as (node, stopping):
        recorder = Recorder(node, bag, wanted=wanted)
        print(f"recording into {bag}. Ctrl-C ends it.", flush=True)
        recorder.record(stopping)
    counts = recorder.bag.mcap.counts
    print(
        f"{sum(counts.values()):,} messages on {len(counts)} topics. Next: swarm-pso analyze {bag}"
    )
    if not any(topic.endswith("/run_info") for topic in recorder.heard):
        logging.warning(
            "no robot's /run_info was heard. Check ROS_DOMAIN_ID, and that the nodes run."
        )
    return 0
