#!/usr/bin/env python3
"""Measure the same mocks written with minimock, mockall, unimock and by hand.

Each library gets a crate of its own under `target/bench`: a small service, half of whose traits are
async. The libraries take turns within each round, and every figure is the median of the rounds.
Compile times are CPU time, user and system, of cargo and all that it starts. Needs a Unix.
"""

import argparse
import itertools
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parents[2]
WORK: Path = ROOT / "target" / "bench"
LIBRARIES: dict[str, str] = {
    "minimock": f"minimock = {{ path = '{ROOT / 'minimock'}' }}",
    "mockall": "mockall = '0.15'",
    "unimock": "unimock = '0.6'",
    "hand": "",
}
SERVICE_DEPENDENCIES: str = """
async-trait = '0.1'
serde = { version = '1', features = ['derive'] }
thiserror = '2'
tokio = { version = '1', features = ['macros', 'rt-multi-thread', 'time'] }"""
EDITS: Iterator[int] = itertools.count(1000)
# `Item` is a struct that each trait has to itself.
ARGUMENTS: list[str] = ["u32", "u64", "bool", "&str", "String", "&[u8]", "Vec<u8>", "&Item", "Item"]
OUTPUTS: list[str] = [
    "()", "()", "u32", "bool", "String", "Item", "Option<String>", "Option<Item>", "Vec<u32>", "Vec<Item>",
    "Result<(), String>", "Result<u64, String>", "Result<Item, String>",
]  # fmt: skip
ATTRIBUTES: dict[str, str] = {
    "minimock": "#[cfg_attr(test, minimock::mock)]",
    "mockall": "#[cfg_attr(test, mockall::automock)]",
    "unimock": "#[cfg_attr(test, unimock::unimock(api = ServiceMock))]",
    "hand": "",
}
# Each makes a mock whose `count` returns 7 and whose `check` is a closure.
BUILD: dict[str, str] = {
    "minimock": "MockService::build(|c| c.count_returns(7).check_call(|name, n| name.len() == n as usize))",
    "mockall": """{
        let mut mock = MockService::new();
        mock.expect_count().return_const(7_u32);
        mock.expect_check().returning(|name, n| name.len() == n as usize);
        mock
    }""",
    "unimock": """{
        use unimock::*;
        Unimock::new((
            ServiceMock::count.each_call(matching!(_)).returns(7_u32),
            ServiceMock::check.each_call(matching!(_, _)).answers(&|_, name, n| name.len() == n as usize),
        ))
    }""",
    "hand": "Fake { count: 7, check: Box::new(|name, n| name.len() == n as usize) }",
}
TEST: str = """
#[tokio::test]
async fn works() {
    let service: Box<dyn Service> = Box::new(BUILD);
    assert_eq!(service.count(1)AWAIT, 7);
    assert!(service.check("ab", 2)AWAIT);
}"""
# Each makes a mock whose `name` returns a `String`, for a call whose argument minimock has to format.
BUILD_NAMER: dict[str, str] = {
    "minimock": "MockNamer::build(|c| c.name_returns(ann))",
    "mockall": "{ let mut mock = MockNamer::new(); mock.expect_name().return_const(ann); mock }",
    "unimock": "{ use unimock::*; Unimock::new(NamerMock::name.each_call(matching!(_)).returns(ann)) }",
    "hand": """{
        struct Fake(String);
        impl Namer for Fake { fn name(&self, _: &Item) -> String { self.0.clone() } }
        Fake(ann)
    }""",
}
# A mock takes 50,000 calls, so that minimock's history stays on.
TIMING: str = """
NAMER_ATTRIBUTE
pub trait Namer { fn name(&self, item: &Item) -> String; }

#[test]
fn timing() {
    use std::{hint::black_box, time::Instant};
    macro_rules! time_calls {
        ($label:literal, $mock:ident, $build:expr, $n:ident, $call:expr) => {
            let start = Instant::now();
            for _ in 0..10 {
                let ($mock, mut $n) = ($build, 0_u32);
                while $n < 50_000 {
                    black_box($call);
                    $n += 1;
                }
            }
            println!("{}={}", $label, start.elapsed().as_nanos() / 500_000);
        };
    }
    let service = || -> Box<dyn Service> {
        let service: Box<dyn Service> = Box::new(BUILD);
        // unimock fails a test that leaves a set-up unused.
        black_box((service.count(0), service.check("name", 0)));
        service
    };
    time_calls!("value", mock, service(), n, mock.count(n));
    time_calls!("closure", mock, service(), n, mock.check("name", n));
    let (item, namer) = (Item(7, "seven".into()), |ann: String| -> Box<dyn Namer> { Box::new(NAMER) });
    time_calls!("formatted", mock, namer("ann".into()), n, mock.name(&item));
    let start = Instant::now();
    for n in 0..50_000 {
        let service: Box<dyn Service> = Box::new(BUILD);
        black_box((service.count(n), service.check("name", n)));
    }
    println!("life={}", start.elapsed().as_nanos() / 50_000);
}"""


# Each script is timed at two sizes, and the best of three runs counts.
SCRIPTS: str = """
#[cfg_attr(test, minimock::mock)]
pub trait Store { fn get(&self, id: u32) -> u32; fn on_change(&self, handler: Box<dyn Fn(u8) + Send>); }

#[test]
fn scripts() {
    let time = |label: &str, script: fn(u32)| {
        for size in [500, 5000] {
            let run = |_| { let start = std::time::Instant::now(); script(size); start.elapsed() };
            println!("{label}_{size}={}", (0..3).map(run).min().unwrap().as_micros());
        }
    };
    time("counted", |size| {
        let store = MockStore::build(|c| (0..size).for_each(|n| drop(c.get_returns(n).once())));
        (0..size).for_each(|n| assert_eq!(store.get(0), n));
    });
    time("ordered", |size| {
        let (store, order) = (MockStore::default(), minimock::Order::new());
        (0..size).for_each(|n| drop(store.config().get_when(minimock::args!(n)).returns(n).once().in_order(&order)));
        (0..size).for_each(|n| assert_eq!(store.get(n), n));
    });
    time("subscribers", |size| {
        let trigger = minimock::Trigger::new();
        let store = MockStore::build(|c| c.on_change_trigger(&trigger));
        (0..size).for_each(|_| store.on_change(Box::new(|_| ())));
        trigger.raise(1);
    });
}"""


# A function that is mocked in place but has no scope, beside one that has no attribute.
IN_PLACE: str = """
fn untouched(n: u32) -> u32 { n + 1 }
#[cfg_attr(test, minimock::mock)]
fn mocked(n: u32) -> u32 { n + 1 }

#[test]
fn in_place() {
    for (label, function) in [("untouched", untouched as fn(u32) -> u32), ("mocked", mocked)] {
        let (start, mut n) = (std::time::Instant::now(), 0);
        while n < 10_000_000 {
            n = std::hint::black_box(function)(n);
        }
        println!("{label}={}", start.elapsed().as_nanos() / 10_000_000);
    }
}"""


@dataclass
class Usage:
    seconds: float
    megabytes: float
    output: str


def module(library: str, number: int, methods: int, test: str) -> str:
    """One trait and its test. The signatures depend on `number` alone, and those of an odd one are async."""
    prefix, rewriter, wait = ("async ", "#[async_trait::async_trait]", ".await") if number % 2 else ("", "", "")
    chance = random.Random(number)
    others: list[str] = []
    for at in range(methods - 2):
        args = "".join(f", a{n}: {chance.choice(ARGUMENTS)}" for n in range(chance.randrange(3)))
        others.append(f"{prefix}fn m{at}(&self{args}) -> {chance.choice(OUTPUTS)}".removesuffix(" -> ()"))
    count, check = f"{prefix}fn count(&self, id: u32) -> u32", f"{prefix}fn check(&self, name: &str, n: u32) -> bool"
    middle = len(others) // 2
    fake = f"""
        #[cfg(test)] struct Fake {{ count: u32, check: Box<dyn Fn(&str, u32) -> bool + Send + Sync> }}
        #[cfg(test)] #[allow(unused_variables)] {rewriter} impl Service for Fake {{
            {count} {{ self.count }}
            {check} {{ (self.check)(name, n) }}
            {" ".join(f"{other} {{ unimplemented!() }}" for other in others)}
        }}"""
    return f"""pub mod service{number} {{
        #[derive(Clone, Debug)] pub struct Item(pub u32, pub String);
        {ATTRIBUTES[library]}
        {rewriter}
        pub trait Service {{ {"; ".join([*others[:middle], count, check, *others[middle:]])}; }}
        {fake if library == "hand" else ""}
        {test.replace("BUILD", BUILD[library]).replace("AWAIT", wait)}
    }}\n"""


def write(library: str, traits: int, methods: int, test: str = TEST) -> None:
    """Writes the crate, in which one test is different each time."""
    folder = WORK / library
    (folder / "src").mkdir(parents=True, exist_ok=True)
    package = "[package]\nname = 'bench'\nversion = '0.0.0'\nedition = '2024'\n[lib]\ndoctest = false\n[workspace]\n"
    manifest = f"{package}[dependencies]{SERVICE_DEPENDENCIES}\n[dev-dependencies]\n{LIBRARIES[library]}\n"
    (folder / "Cargo.toml").write_text(manifest)
    edited = f"#[test] fn edited() {{ assert_ne!({next(EDITS)}, 0); }}\n"
    (folder / "src" / "lib.rs").write_text(edited + "".join(module(library, n, methods, test) for n in range(traits)))


def cargo(library: str, *args: str, incremental: bool = False) -> Usage:
    folder = WORK / library
    env = os.environ | {"CARGO_INCREMENTAL": str(int(incremental)), "CARGO_TARGET_DIR": str(folder / "target")}
    with subprocess.Popen(
        ["cargo", "--quiet", *args], cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"cargo {' '.join(args)} failed for {library}:\n{output}")
    per_megabyte = 1024**2 if sys.platform == "darwin" else 1024
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte, output)


def rebuild(library: str, traits: int, methods: int) -> Usage:
    write(library, traits, methods)
    return cargo(library, "test", "--lib", "--no-run")


def edits(library: str) -> dict[str, float]:
    """The first pass fills the incremental cache, and the second is measured."""
    seconds: dict[str, float] = {}
    for _ in range(2):
        write(library, 40, 10)
        seconds = {
            "test build after an edit (s)": cargo(library, "test", "--lib", "--no-run", incremental=True).seconds,
            "`cargo check` after an edit (s)": cargo(library, "check", "--tests", incremental=True).seconds,
        }
    cargo(library, "test", "--lib", incremental=True)
    return seconds


def rebuilds(library: str) -> dict[str, float]:
    built = rebuild(library, 40, 10)
    return {"rebuild of the tests from nothing (s)": built.seconds, "peak memory of that (MB)": built.megabytes}


def first_build(library: str) -> dict[str, float]:
    shutil.rmtree(WORK / library / "target", ignore_errors=True)
    return {"first build with dependencies, one trait (s)": rebuild(library, 1, 10).seconds}


def calls(library: str) -> dict[str, float]:
    attribute = ATTRIBUTES[library].replace("ServiceMock", "NamerMock")
    write(library, 1, 10, TIMING.replace("NAMER_ATTRIBUTE", attribute).replace("NAMER", BUILD_NAMER[library]))
    found = dict(re.findall(r"(\w+)=(\d+)", cargo(library, "test", "--lib", "--", "--nocapture").output))
    rows = {
        "value": "one call, to a value",
        "closure": "one call, to a closure",
        "formatted": "one call, with a struct argument and a `String` value",
        "life": "build, two calls and drop",
    }
    return {f"{row} (ns)": float(found[key]) for key, row in rows.items()}


def scaling(library: str) -> dict[str, float]:
    if library != "minimock":
        return {}
    sizes = [(40, 10), (400, 10), (1, 50), (1, 500)]
    return {f"rebuild, {t} x {m} methods (s)": rebuild(library, t, m).seconds for t, m in sizes}


def scripts(library: str) -> dict[str, float]:
    if library != "minimock":
        return {}
    write(library, 1, 10, SCRIPTS)
    found = re.findall(r"(\w+)_(\d+)=(\d+)", cargo(library, "test", "--lib", "--", "--nocapture").output)
    rows = {"counted": "counted set-ups", "ordered": "rules in an order", "subscribers": "subscribers"}
    return {f"{size} {rows[label]} (µs)": float(micros) for label, size, micros in found}


def in_place(library: str) -> dict[str, float]:
    if library != "minimock":
        return {}
    write(library, 1, 10, IN_PLACE)
    times: dict[str, float] = {}
    for profile in ("test", "release"):
        output = cargo(library, "test", "--lib", "--profile", profile, "--", "--nocapture").output
        for label, nanos in re.findall(r"(\w+)=(\d+)", output):
            times[f"{label} function with no scope, {profile} profile (ns)"] = float(nanos)
    return times


def main() -> None:
    parts: dict[str, Callable[[str], dict[str, float]]] = {
        "edits": edits, "first-build": first_build, "rebuilds": rebuilds, "calls": calls, "scaling": scaling,
        "scripts": scripts, "in-place": in_place,
    }  # fmt: skip
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--libraries", nargs="+", choices=LIBRARIES, default=list(LIBRARIES))
    args = parser.parse_args()

    samples: dict[str, dict[str, list[float]]] = {}
    for part in args.only:
        for library in args.libraries:  # downloads and dependencies are not to be measured
            rebuild(library, 1, 10)
        # Timing calls takes a moment, which noise easily fills, so there are more rounds of it.
        for _ in range(args.rounds * (5 if part == "calls" else 1)):
            for library in args.libraries:
                for row, value in parts[part](library).items():
                    samples.setdefault(row, {}).setdefault(library, []).append(value)

    peers = [library for library in ("unimock", "mockall") if {library, "minimock"} <= set(args.libraries)]
    print("| | " + " | ".join([*args.libraries, *(f"of {peer}" for peer in peers)]) + " |")
    print("|---" * (1 + len(args.libraries) + len(peers)) + "|")
    for row, by_library in samples.items():
        medians = {library: statistics.median(values) for library, values in by_library.items()}
        digits = 2 if row.endswith("(s)") else 0
        cells = [f"{medians[library]:.{digits}f}" if library in medians else "" for library in args.libraries]
        ratios = [f"{medians['minimock'] / medians[peer]:.2f}" if peer in medians else "" for peer in peers]
        print(f"| {row} | " + " | ".join(cells + ratios) + " |")


if __name__ == "__main__":
    main()
