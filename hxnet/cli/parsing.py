"""Two slips on a command line, which the parser would pass over or explain poorly."""

from typing import Any

from typer.core import TyperCommand

from hxnet.errors import InputError


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, spare, given = self.make_parser(ctx).parse_args(args=list(args))
        if "help" not in values:
            for option in given:
                # The parser would keep the last value, and drop the others in silence.
                if given.count(option) > 1 and not option.multiple and not getattr(option, "is_flag", False):
                    raise InputError(f"{'/'.join(option.opts)} is given more than once. Keep one.")
            if spare:
                raise InputError(
                    f"'{' '.join(spare)}' belongs to no option. Put quotes around a value that holds spaces, "
                    f"or see `{ctx.command_path} --help`."
                )
        return super().parse_args(ctx, args)
