# Written by `hence autograder`, which replaces this file when it is run again.
"""Classroom 50 runs this in the student's checkout. It takes any exit code but 0 as a failure of the autograder."""

import json
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

KIT = Path(__file__).resolve().parent / ".hence"
SETTINGS = json.loads((KIT / "classroom50.json").read_text(encoding="utf-8"))
# The body of a release may have 125,000 characters.
ROOM = 100_000


def fail(reason):
    sys.exit(f"::error::The autograder failed, and nothing was graded: {reason}. Please tell your instructor.")


def fetch_z3(library):
    """pip refuses a wheel whose checksum is not in z3.txt."""
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary", ":all:"]
        # Python would take a `pip.py` in the student's checkout for pip.
        if subprocess.run([*pip, "--require-hashes", "-r", KIT / "z3.txt"], cwd=folder).returncode != 0:
            fail("Z3 could not be fetched, or did not have its pinned checksum")
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            library.parent.mkdir(parents=True, exist_ok=True)
            library.write_bytes(wheel.read("z3/lib/libz3.so"))


def fenced(text, room):
    """Markdown that shows the text as it is: no line of it can close a fence that is longer than any in it."""
    text = re.sub("`{9,}", lambda run: " ".join(run[0]), text)
    if len(text) > room:
        text = text[:room] + "\n… (the rest is left out)"
    return f"{'`' * 9}text\n{text}\n{'`' * 9}\n"


def main():
    if SETTINGS["z3"]:
        fetch_z3(KIT / "unpacked" / "lib" / SETTINGS["z3"])
    command = ["sh", KIT / "grade", ".", "--format", "classroom50", "--output", "result.json"]
    if SETTINGS["varies"]:
        command.append(f"--student={os.environ['OWNER']}")
    status = subprocess.run(command).returncode
    if status != 0:
        fail(f"grading ended with status {status}")

    result = json.loads(Path("result.json").read_text(encoding="utf-8"))
    tests, score = result["tests"], f"{result['score']}/{result['max-score']}"
    blocks = [fenced(f"{test['test-name']}: {test['output']}", ROOM // len(tests)) for test in tests]
    Path("release-body.md").write_text("\n".join([f"### Score: {score}\n", *blocks]), encoding="utf-8")

    # Left to itself, the runner would fail the commit for a problem that only the instructor can mark.
    if os.environ.get("GITHUB_OUTPUT"):
        passed = all(test["passed"] or test["test-name"] in SETTINGS["marked_later"] for test in tests)
        with open(os.environ["GITHUB_OUTPUT"], "a", encoding="utf-8") as outputs:
            outputs.write(f"status={'success' if passed else 'failure'}\nsummary=hence: {score}\n")


main()
