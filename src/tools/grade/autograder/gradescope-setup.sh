#!/bin/bash
# There is nothing to install. Grading an empty submission makes a broken autograder fail here,
# while Gradescope builds it, and not on a student's work.
set -eu
kit=$(dirname -- "$0")
[ -e "$kit/grade" ] || kit=$kit/source

empty=$(mktemp -d)
trap 'rmdir "$empty"' EXIT
sh "$kit/grade" "$empty" --format json > /dev/null
"$kit/hence" --version
