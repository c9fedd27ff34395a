#!/bin/bash
# Grading an empty submission makes a broken autograder fail here,
# while Gradescope builds it, and not on a student's work.
set -eu
kit=$(dirname -- "$0")
[ -e "$kit/grade" ] || kit=$kit/source

# Python reads who the student is, if the assignment varies.
if [ -e "$kit/students.py" ] && ! command -v python3 > /dev/null; then
  apt-get update
  apt-get install -y python3
fi

empty=$(mktemp -d)
trap 'rmdir "$empty"' EXIT
sh "$kit/grade" "$empty" --format json > /dev/null
"$kit/hence" --version
