"""Finding mistakes without running anything."""

from __future__ import annotations

import os
from collections.abc import Iterable

from ._native import PathLike, text
from .engine import Engine
from .errors import Finding


def check(source: PathLike, *, name: str = "<script>", functions: Iterable[str] = ()) -> list[Finding]:
    """Gives what `eli check` finds in a text, or in a file that is given as a `Path`.

    `name` stands for the text's file: one that ends in `.eh` makes it a header, and in `.e1p` a game.
    `functions` declares the host's own, each as `_name(num a,sym b)`.
    """
    with Engine(base_dir=os.path.dirname(name if isinstance(source, str) else source)) as engine:
        for declaration in functions:
            function, _, parameters = text(declaration).strip().removesuffix(")").partition("(")
            engine._add_function(function.strip(), parameters)
        return engine.check(source, name=name)
