"""Lists every public name, argument and flag. Run it to print the lines of data/public.txt."""

import importlib
import inspect

import jellium
from jellium._cli.commands import program

MODULES = ("classical", "export", "kernels", "methods", "plot", "reference", "transforms")


def _arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name.startswith("_") or argument.name == "self":
            continue
        if argument.kind == argument.VAR_KEYWORD:
            yield f"{name}(**)"
            continue
        yield f"{name}({argument.name})"
        if argument.kind == argument.POSITIONAL_OR_KEYWORD:
            yield f"{name}({argument.name}) is argument {place}"
        if argument.default is not argument.empty:
            yield f"{name}({argument.name}={argument.default!r})"


def _members(name, thing):
    yield name
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        yield from _arguments(name, thing)
    elif inspect.isclass(thing):
        for member in dir(thing):
            if not member.startswith("_") and not hasattr(Exception, member):
                yield from _members(f"{name}.{member}", getattr(thing, member))
        if name.endswith(("Material", "Error", "Grid")):  # the classes that users make themselves
            yield from _arguments(name, thing.__init__)


def public_names():
    modules = [jellium]
    modules += [
        importlib.import_module(f"jellium.{name}")
        for name in MODULES
        if importlib.util.find_spec(f"jellium.{name}")
    ]
    for module in modules:
        for name in module.__all__:
            yield from _members(f"{module.__name__}.{name}", getattr(module, name))
    made = [jellium.solve(2), jellium.scan([2]), jellium.scan([2]).table()]
    kernels = jellium.kernels
    made += [kernels.hnc(2, lambda r: 0 * r), kernels.wu_feenberg(abs), kernels.exchange(order=3)]
    for thing in [*made, jellium.classical.one_component_plasma(1)]:
        yield from (f"a {type(thing).__name__} has {n}" for n in vars(thing) if n[0] != "_")
    for name, command in program.commands.items():
        for flag in command.params:
            yield from (f"$ jellium {name} {text}" for text in flag.opts + flag.secondary_opts)


if __name__ == "__main__":
    print(*sorted(set(public_names())), sep="\n")
