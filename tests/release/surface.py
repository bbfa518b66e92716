"""Describe the surface of the taxcord that is imported, as plain data."""

import dataclasses
import inspect
import json
import shlex
import typing
from pathlib import Path

import click
from click.testing import CliRunner

import taxcord
from taxcord.cli.main import cli

EXAMPLE = "tree.nwk taxonomy.tsv"
BATCH = "batch replicates.nwk --taxonomy taxonomy.tsv --rank genus"
REVISE = "revise.nwk revise.tsv"
PROTOCOLS = ("__getitem__", "__str__", "_repr_html_")

# Run in a copy of `inputs/`. What they write goes under `out/`.
TAXCORD_RUNS = (
    f"check {EXAMPLE} --json -o out/check",
    f"check {EXAMPLE} --json --rank genus --no-ties --method recursion --polytomies hard",
    f"root {EXAMPLE} --json -o out/rooted.nwk",
    "root small.refpkg -o out/rooted.refpkg",
    f"relabel {EXAMPLE} --json -o out/suspects.tsv --corrected out/corrected.tsv",
    f"prune {EXAMPLE} --json -o out/pruned",
    "prune small.refpkg -o out/pruned.refpkg",
    f"{BATCH} --json -o out/batch",
    "--version",
    f"check {EXAMPLE} --fail-on-discord",
    f"check {EXAMPLE} --fail-on-discord --rank domain",
    f"{BATCH} --fail-on-discord",
    f"{BATCH} missing.nwk",
    f"check {EXAMPLE} --method recursion --polytomies hard --time-limit 0",
    f"relabel {EXAMPLE} --corrected -",
    f"plot {EXAMPLE}",
    *(f"{name} missing.nwk taxonomy.tsv" for name in ("check", "root", "relabel", "prune")),
    *(f"{name} --no-such-flag" for name in ("check", "root", "relabel", "prune", "batch")),
    f"check {REVISE} --json --split-cost 2.5 -o out/split",
    f"inspect {EXAMPLE} --json",
    f"revise {REVISE} --json -o out/revisions.tsv --corrected out/revised.tsv",
    f"decorate {EXAMPLE} --json -o out/named.nwk --table out/named.tsv --lineages out/implied.tsv",
    f"prune {EXAMPLE} --sequences sequences.fasta -o out/filtered",
    f"export {EXAMPLE} --json --changes out/suspects.tsv --accept 0.9 -o out/exported",
    *(
        f"export {EXAMPLE} --sequences sequences.fasta --format {name} -o out/{name}"
        for name in ("qiime2", "dada2", "sintax", "mothur")
    ),
    f"export {EXAMPLE} --accept 0.9",
    f"export {EXAMPLE} --changes out/revisions.tsv --accept 0",
)
RPPR_RUNS = (
    "info -c small.refpkg --taxonomic --csv -o out/info.csv",
    "convex_taxids -c small.refpkg --out-dir out --prefix convex_ -o taxids.csv",
    "convexify -c small.refpkg -t out/discord.xml",
    "reroot -c small.refpkg -o out/rerooted.nwk",
    "reroot -c small.refpkg",
    "convexify",
    "convexify -c missing.refpkg",
    "reclass",
    "--cmds",
    "--help",
)


def describe_parameters(function):
    return [
        {"name": one.name, "kind": one.kind.name}
        | ({} if one.default is one.empty else {"default": one.default})
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]


def describe_callables():
    """The parameters of each function and method, and of each class that a user can construct."""
    found = {}
    for name in taxcord.__all__:
        item = getattr(taxcord, name)
        if inspect.isfunction(item):
            found[name] = item
            continue
        for member, method in inspect.getmembers(item, inspect.isfunction):
            if not member.startswith("_"):
                found[f"{name}.{member}"] = method
        if inspect.isfunction(item.__init__):
            wanted = inspect.signature(item.__init__).parameters
            if not any(parameter.startswith("_") for parameter in wanted):
                found[name] = item.__init__
    return {name: describe_parameters(function) for name, function in found.items()}


def describe_input_keywords():
    """What `**inputs` stands for."""
    (options,) = typing.get_args(inspect.signature(taxcord.check).parameters["inputs"].annotation)
    return list(typing.get_type_hints(options))


def describe_classes():
    classes = {name: getattr(taxcord, name) for name in taxcord.__all__}
    return {name: _describe_class(item) for name, item in classes.items() if inspect.isclass(item)}


def _describe_class(item):
    is_record = dataclasses.is_dataclass(item)
    fields = [one.name for one in dataclasses.fields(item)] if is_record else vars(item("cause"))
    inherited = object if is_record else Exception
    members = {name for name in dir(item) if name[0] != "_" and not hasattr(inherited, name)}
    members |= {
        name for name in PROTOCOLS if getattr(item, name, None) != getattr(inherited, name, None)
    }
    return {
        "fields": [name for name in fields if not name.startswith("_")],
        "members": sorted(members.union(name for name in fields if not name.startswith("_"))),
        "bases": [base.__name__ for base in item.__mro__[1:] if base.__module__ == "builtins"],
    }


def describe_commands(program, group):
    context = click.Context(group, **group.context_settings)
    commands = {program: _describe_command(group, None)}
    for name in group.list_commands(context):
        commands[f"{program} {name}"] = _describe_command(group.get_command(context, name), context)
    return commands


def _describe_command(command, parent):
    context = command.make_context(command.name, [], parent, resilient_parsing=True)
    arguments, flags = [], {}
    for one in command.get_params(context):
        if isinstance(one, click.Argument):
            arguments.append({"name": one.name, "required": one.required, "count": one.nargs})
            continue
        flag = {"values": 0 if one.is_flag or one.count else one.nargs, "required": one.required}
        if flag["values"]:
            flag |= {"repeatable": one.multiple, "default": context.params.get(one.name) or None}
        if isinstance(one.type, click.Choice):
            flag["choices"] = list(one.type.choices)
        flags |= dict.fromkeys([*one.opts, *one.secondary_opts], flag)
    return {"arguments": arguments, "flags": flags}


def describe_outputs(run_rppr, lines=TAXCORD_RUNS):
    """Run the commands in the working folder, which holds the inputs."""
    statuses, documents = {}, {}
    for line in lines:
        done = CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
        statuses[f"taxcord {line}"] = done.exit_code
        if "--json" in line:
            documents[f"taxcord {line}"] = describe_json(json.loads(done.stdout))
    for line in RPPR_RUNS:
        statuses[f"taxcord-rppr {line}"] = run_rppr(shlex.split(line))
    files = {path.as_posix(): path for path in sorted(Path("out").rglob("*")) if path.is_file()}
    tables = _describe_frames()
    for name, path in files.items():
        if path.suffix == ".json":
            documents[name] = describe_json(json.loads(path.read_bytes()))
        elif path.suffix in (".tsv", ".csv"):
            header = path.read_text(encoding="utf-8").partition("\n")[0]
            tables[name] = header.split("\t" if path.suffix == ".tsv" else ",")
    return {"statuses": statuses, "files": list(files), "json": documents, "tables": tables}


def describe_json(value):
    """The keys and the kinds of their values. A list is described by its first item."""
    if isinstance(value, dict):
        # These have names from the input for keys, so they are described like lists.
        return {
            key: {"*": describe_json(list(own.values()))}
            if key in ("conflicts", "splits", "lost_taxa") and isinstance(own, dict)
            else describe_json(own)
            for key, own in value.items()
        }
    if isinstance(value, list):
        return [describe_json(item) for item in value[:1]]
    return {bool: "boolean", int: "number", float: "number", str: "text"}.get(type(value))


def _describe_frames():
    results = {
        name: getattr(taxcord, name)(*EXAMPLE.split())
        for name in ("check", "root", "relabel", "prune", "batch", "revise", "export", "decorate")
    }
    frames = {f"{name}().to_frame()": result.to_frame() for name, result in results.items()}
    frames["batch().to_frame('leaves')"] = results["batch"].to_frame("leaves")
    return {name: list(frame.columns) for name, frame in frames.items()}
