#!/usr/bin/env python3
"""Count the traits of published crates that compile under a bare mock attribute.

Each crate is copied to `target/survey`, and every trait in it gets the attribute. It is
taken off those that cause errors until `cargo check` passes. Each of those is then tried again beside
the ones that passed, so that no trait is blamed for the error of another. Only traits with methods count.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT: Path = Path(__file__).resolve().parents[2]
WORK: Path = ROOT / "target" / "survey"
# The version and the features of each crate.
CRATES: dict[str, tuple[str, str]] = {
    "cadence": ("1.8.0", "default"),
    "embedded-hal": ("1.0.0", "default"),
    "embedded-hal-async": ("1.0.0", "default"),
    "embedded-nal": ("0.9.0", "default"),
    "governor": ("0.10.4", "std"),
    "log": ("0.4.35", "std,kv"),
    "oauth2": ("5.0.0", ""),
    "object_store": ("0.14.2", "fs,cloud-base"),
    "opentelemetry": ("0.33.1", "trace,metrics,logs"),
    "r2d2": ("0.8.10", "default"),
    "rustls": ("0.23.49", "std"),
    "sentry-core": ("0.49.6", "client"),
}
# The arguments of `cargo add`, and the attribute.
LIBRARIES: dict[str, tuple[list[str], str]] = {
    "minimock": (["--path", str(ROOT / "minimock")], "#[::minimock::mock]"),
    "mockall": (["mockall@0.15"], "#[::mockall::automock]"),
    "unimock": (["unimock@0.6", "--features", "mock-std"], "#[::unimock::unimock(api = {name}Mock)]"),
}
COMMENT_OR_LITERAL: re.Pattern[str] = re.compile(r"""//[^\n]*|/\*.*?\*/|'(?:\\.|[^\\'])'|"(?:\\.|[^\\"])*\"""", re.S)
# A trait, from the first of its attributes to its opening brace.
TRAIT: re.Pattern[str] = re.compile(
    r"(?:#\[[^\]]*\]\s*)*(?:\bpub(?:\([^)]*\))?\s+)?(?:\bunsafe\s+)?\btrait\s+(\w+)[^{]*\{"
)
NO_STD: re.Pattern[str] = re.compile(r"#!\[(?:no_std|cfg_attr\([^\]]*\bno_std\s*\))\]")

Diagnostic = dict[str, Any]


@dataclass(frozen=True, order=True)
class Trait:
    file: str
    offset: int
    first_line: int
    last_line: int
    name: str
    has_methods: bool


def cargo(folder: Path, *args: str) -> subprocess.CompletedProcess[str]:
    env = os.environ | {"CARGO_TARGET_DIR": str(WORK / "target"), "RUSTFLAGS": "--cap-lints allow"}
    return subprocess.run(["cargo", *args], cwd=folder, env=env, capture_output=True, text=True)


def output_of(done: subprocess.CompletedProcess[str]) -> str:
    if done.returncode != 0:
        sys.exit(f"{' '.join(done.args)} failed:\n{done.stderr}")
    return done.stdout


def download(name: str, version: str) -> Path:
    """Lets cargo fetch the crate, and returns a fresh copy of it."""
    fetcher, copy = WORK / "fetcher", WORK / name
    fetcher.mkdir(parents=True, exist_ok=True)
    (fetcher / "lib.rs").touch()
    package = "[package]\nname = 'fetcher'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n"
    (fetcher / "Cargo.toml").write_text(f"{package}[dependencies]\n{name} = '={version}'\n")
    packages = json.loads(output_of(cargo(fetcher, "metadata", "--format-version", "1")))["packages"]
    manifest = next(it["manifest_path"] for it in packages if (it["name"], it["version"]) == (name, version))
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(Path(manifest).parent, copy, ignore=shutil.ignore_patterns("Cargo.lock"))
    with (copy / "Cargo.toml").open("a") as file:
        file.write("\n[workspace]\n")
    return copy


def traits_in(file: str, text: str) -> Iterator[Trait]:
    code = COMMENT_OR_LITERAL.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text)
    for found in TRAIT.finditer(code):
        end, depth = found.end(), 1
        while depth > 0:
            depth += {"{": 1, "}": -1}.get(code[end], 0)
            end += 1
        first_line, last_line = (code.count("\n", 0, offset) + 1 for offset in (found.start(), end))
        has_methods = re.search(r"\bfn\s+\w", code[found.end() : end]) is not None
        yield Trait(file, found.start(), first_line, last_line, found[1], has_methods)


def lines_of(diagnostic: Diagnostic) -> Iterator[tuple[str, int]]:
    """Each place that the diagnostic points at, and each macro call that those came from."""
    for span in diagnostic["spans"]:
        while span is not None:
            yield span["file_name"], span["line_start"]
            span = span["expansion"] and span["expansion"]["span"]
    for child in diagnostic["children"]:
        yield from lines_of(child)


class Crate:
    def __init__(self, name: str, library: str) -> None:
        version, features = CRATES[name]
        self.folder: Path = download(name, version)
        output_of(cargo(self.folder, "add", *LIBRARIES[library][0]))
        self.flags: list[str] = [] if features == "default" else ["--no-default-features", f"--features={features}"]
        self.sources: dict[str, str] = {
            path.relative_to(self.folder).as_posix(): NO_STD.sub("", path.read_text(encoding="utf-8"))
            for path in (self.folder / "src").rglob("*.rs")
        }

    def check(self, traits: set[Trait], attribute: str) -> list[Diagnostic]:
        """Returns the errors of the crate with the attribute on these traits. No line moves."""
        for file, text in self.sources.items():
            for trait in sorted((it for it in traits if it.file == file), reverse=True):
                text = f"{text[: trait.offset]}{attribute.format(name=trait.name)} {text[trait.offset :]}"
            (self.folder / file).write_text(text, encoding="utf-8")
        done = cargo(self.folder, "check", "--lib", "--message-format=json", *self.flags)
        messages = [json.loads(line).get("message") for line in done.stdout.splitlines()]
        errors = [message for message in messages if message and message["level"] == "error"]
        if not errors:
            output_of(done)
        return errors


def blamed(traits: set[Trait], errors: list[Diagnostic]) -> set[Trait]:
    places = {place for error in errors for place in lines_of(error)}
    return {it for it in traits if any(file == it.file and it.first_line <= n <= it.last_line for file, n in places)}


def survey(name: str, library: str) -> tuple[set[Trait], set[Trait]]:
    """Of the traits that have methods and are compiled with these features, returns those that pass, and all."""
    crate, attribute = Crate(name, library), LIBRARIES[library][1]
    if crate.check(set(), ""):
        sys.exit(f"{name} does not compile by itself")
    written = {trait for file, text in crate.sources.items() for trait in traits_in(file, text)}
    compiled = blamed(written, crate.check(written, '#[doc = compile_error!("compiled")]'))

    passing = set(compiled)
    while errors := crate.check(passing, attribute):
        passing -= blamed(passing, errors) or set(passing)
    # A trait may need the attribute on its supertrait, so go on while any is added.
    count = -1
    while count < len(passing):
        count = len(passing)
        for trait in sorted(compiled - passing):
            if not crate.check(passing | {trait}, attribute):
                passing.add(trait)
    counted = {trait for trait in compiled if trait.has_methods}
    return passing & counted, counted


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", choices=LIBRARIES, default="minimock")
    parser.add_argument("--crates", nargs="+", choices=CRATES, default=list(CRATES))
    args = parser.parse_args()

    passed = total = 0
    for name in args.crates:
        passing, compiled = survey(name, args.library)
        failing = ", ".join(sorted(trait.name for trait in compiled - passing))
        print(f"{name}: {len(passing)} of {len(compiled)}" + (f", without {failing}" if failing else ""), flush=True)
        passed, total = passed + len(passing), total + len(compiled)
    print(f"{args.library}: {passed} of {total} traits ({passed / total:.0%})")


if __name__ == "__main__":
    main()
