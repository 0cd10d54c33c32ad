"""Arguments that the commands for real robots share."""

import argparse


def add_fleet(parser: argparse.ArgumentParser) -> None:
    """Add FLEET as text. The command loads it, so that a stop need not wait for that."""
    parser.add_argument("fleet", metavar="FLEET", help="a fleet file, or a shipped example's name")


def add_address(parser: argparse.ArgumentParser) -> None:
    """Add where the console listens."""
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="the console's: this computer's, for a tablet, or 0.0.0.0 for all; default: loopback",
    )
    parser.add_argument("--port", type=_port, default=0, metavar="N", help="default: any free one")


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 6 and int(text) < 2**16):
        raise argparse.ArgumentTypeError("give a port from 0 to 65535")
    return int(text)


def seconds(text: str) -> float:
    """An argparse type for a time above 0, and up to a day."""
    try:
        if 0 < float(text) <= 86_400:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("give seconds, above 0 and up to a day")
