"""The fjsway command."""

import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from fjsway._base.warning import InputWarning
from fjsway._model.network import Network

from .answer import JSON_VERSION, Answer, as_json, attributes
from .arguments import build_parser
from .bench import run_bench
from .commands import COMMANDS, check_output
from .loading import load


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 for any answer, 1 for bad input, 2 for bad usage, and 130 on Ctrl-C."""
    args = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show_warning
            check_output(args)
            net = None if args.command == "bench" else load(args)
            answer = run_bench(args) if net is None else COMMANDS[args.command](net, args)
        saved = None
        try:  # the answer is worth having even if it cannot be saved
            if args.out:
                answer.save(args.out)
                saved = args.out
        finally:
            _print((_as_json if args.json else _as_text)(args, net, answer, saved))
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"error: {error.filename}: {error.strerror}" if error.filename else str(error))
    except MemoryError:
        return _fail("error: out of memory")
    except (ValueError, ImportError) as error:
        return _fail(f"error: {error}")
    return 0


def _as_json(args: Namespace, net: Network | None, answer: Answer, saved: str | None) -> str:
    head = {"version": JSON_VERSION, "command": args.command}
    if net is not None:
        sizes = {"nodes": len(net), "edges": net.edge_count}
        kind = attributes(net, "directed", "weighted")
        head["network"] = sizes | kind | {"summary": net.summary()}
    file = {answer.saved_as: saved} if answer.saved_as else {}
    return json.dumps(head | as_json(answer.facts) | file, allow_nan=False)


def _as_text(args: Namespace, net: Network | None, answer: Answer, saved: str | None) -> str:
    head = "" if net is None else f"Network: {net.summary()}\n"
    file = f"\n{answer.saved_as.capitalize()}: {saved}" if answer.saved_as and saved else ""
    return head + answer.text + file


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _fail(message: str, code: int = 1) -> int:
    print("fjsway:", *message.splitlines(), file=sys.stderr)
    return code


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"fjsway: warning: {message}", file=sys.stderr)
