"""Where the `parsekit` command starts, also as `python -m parsekit`."""

import sys


def main() -> None:
    try:
        from parsekit import cli

        cli.main()
    except KeyboardInterrupt:  # before click is there to handle it, or while it does
        sys.exit("Aborted!")


if __name__ == "__main__":
    main()
