"""`swarm-pso list`."""

import argparse

from swarm_pso.control.catalogue import catalogue
from swarm_pso.resources import share_folder, shipped
from swarm_pso.scenario.yaml_input import read_mapping


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none, and only adds a hint to the help."""
    parser.epilog = "Copy a shipped file as the start of your own."


def run(args: argparse.Namespace) -> int:
    """Print the names that a scenario may use, the user's own methods included."""
    print("scenarios:")
    for name, path in shipped("scenarios").items():
        print(f"  {name:16}{read_mapping(path).get('description', '')}")
    print("platforms:", ", ".join(shipped("platforms")))
    for stage in ("guidance", "motion"):
        print(f"{stage}:")
        for group, lines in catalogue(stage).items():
            print(f"  {group}:")
            for name, line in lines.items():
                print(f"    {name:16} {line}".rstrip())
    print("With no `controller` section, a scenario gets the methods that suit it best.")
    print("files:", share_folder() / "config")
    return 0
