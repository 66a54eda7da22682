"""`python -m hxnet` is the `hxnet` command."""

from hxnet.cli import main

if __name__ == "__main__":
    main()
