#!/usr/bin/env python3
"""Count the traits of published crates that compile under a bare mock attribute.

Each crate is copied to `target/survey`, and every trait in it gets the attribute. It is
taken off those that cause errors until `cargo check` passes. Each of those is then tried again beside
the ones that passed, so that no trait is blamed for the error of another. Only traits with methods count.

With `--in-place`, every free function and inherent `impl` block gets the attribute instead, and none is
tried again. `--test` then also runs each crate's own unit tests, without the attributes and with them.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from items import Item, real_code_in, traits_in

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
NO_STD: re.Pattern[str] = re.compile(r"#!\[(?:no_std|cfg_attr\([^\]]*\bno_std\s*\))\]")

Diagnostic = dict[str, Any]


def cargo(folder: Path, *args: str) -> subprocess.CompletedProcess[str]:
    env = os.environ | {"CARGO_TARGET_DIR": str(WORK / "target"), "RUSTFLAGS": "--cap-lints allow"}
    env["RUSTC_BOOTSTRAP"] = "1"  # for printing the expanded code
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

    def check(self, items: set[Item], attribute: Callable[[Item], str]) -> list[Diagnostic]:
        """Returns the errors of the crate with the attribute on these items. No line moves."""
        for file, text in self.sources.items():
            for item in sorted((it for it in items if it.file == file), reverse=True):
                text = f"{text[: item.offset]}{attribute(item)} {text[item.offset :]}"
            (self.folder / file).write_text(text, encoding="utf-8")
        done = cargo(self.folder, "check", "--lib", "--message-format=json", *self.flags)
        messages = [json.loads(line).get("message") for line in done.stdout.splitlines()]
        errors = [message for message in messages if message and message["level"] == "error"]
        if not errors:
            output_of(done)
        return errors

    def compiled(self, find: Callable[[str, str], Iterator[Item]]) -> set[Item]:
        """The items that are compiled with these features."""
        if self.check(set(), lambda _: ""):
            sys.exit(f"{self.folder.name} does not compile by itself")
        written = {item for file, text in self.sources.items() for item in find(file, text)}
        errors = self.check(written, lambda _: '#[doc = compile_error!("compiled")]')
        places = {place for error in errors for place in lines_of(error)}
        return {item for item in written if (item.file, item.first_line) in places}

    def passing(self, items: set[Item], attribute: Callable[[Item], str]) -> set[Item]:
        passing = set(items)
        while errors := self.check(passing, attribute):
            passing -= blamed(passing, errors) or set(passing)
        return passing

    def test_result(self) -> str:
        lines = cargo(self.folder, "test", "--lib", *self.flags).stdout.splitlines()
        return next((line.split("; finished")[0] for line in lines if line.startswith("test result")), "no result")


def blamed(items: set[Item], errors: list[Diagnostic]) -> set[Item]:
    places = {place for error in errors for place in lines_of(error)}
    return {it for it in items if any(file == it.file and it.first_line <= n <= it.last_line for file, n in places)}


def survey_traits(name: str, library: str) -> tuple[set[Item], set[Item]]:
    """Of the traits that have methods and are compiled with these features, returns those that pass, and all."""

    def attribute(item: Item) -> str:
        return LIBRARIES[library][1].format(name=item.name)

    crate = Crate(name, library)
    compiled = crate.compiled(traits_in)
    passing = crate.passing(compiled, attribute)
    # A trait may need the attribute on its supertrait, so go on while any is added.
    count = -1
    while count < len(passing):
        count = len(passing)
        for trait in sorted(compiled - passing):
            if not crate.check(passing | {trait}, attribute):
                passing.add(trait)
    counted = {trait for trait in compiled if trait.kind == "trait"}
    return passing & counted, counted


def survey_in_place(name: str, runs_tests: bool) -> tuple[set[Item], set[Item]]:
    """Returns the functions and blocks that pass, and all. Prints how many functions have set-ups."""
    crate = Crate(name, "minimock")
    before = crate.test_result() if runs_tests else None
    compiled = crate.compiled(real_code_in)
    items = {item for item in compiled if item.kind != "method"}
    blocks = sorted(item for item in items if item.kind == "impl")

    def attribute(item: Item) -> str:
        if item.kind == "function":
            return "#[::minimock::mock]"
        index = [block for block in blocks if block.name == item.name].index(item)
        return f"#[::minimock::mock(in_place, name = block{index})]" if index else "#[::minimock::mock(in_place)]"

    passing = crate.passing(items, attribute)
    expand = ["rustc", "--lib", "--profile=check", *crate.flags, "--", "-Zunpretty=expanded"]
    mocked = output_of(cargo(crate.folder, *expand)).count("scope_in_place")
    print(f"{name}: {mocked} of {len(compiled) - len(blocks)} functions and methods can be set up")
    if runs_tests:
        print(f"{name}: without the attributes, {before}\n{name}: with the attributes, {crate.test_result()}")
    return passing, items


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library", choices=LIBRARIES, default="minimock")
    parser.add_argument("--crates", nargs="+", choices=CRATES, default=list(CRATES))
    parser.add_argument("--in-place", action="store_true")
    parser.add_argument("--test", action="store_true")
    args = parser.parse_args()

    passed = total = 0
    for name in args.crates:
        passing, compiled = survey_in_place(name, args.test) if args.in_place else survey_traits(name, args.library)
        failing = ", ".join(sorted(item.name for item in compiled - passing))
        print(f"{name}: {len(passing)} of {len(compiled)}" + (f", without {failing}" if failing else ""), flush=True)
        passed, total = passed + len(passing), total + len(compiled)
    print(f"{args.library}: {passed} of {total} items ({passed / max(total, 1):.0%})")


if __name__ == "__main__":
    main()
