#!/bin/sh
# `hence grade`, for this assignment: sh grade PATH... [OPTIONS]
kit=$(dirname -- "$0")

# Zip files and repositories can lose the permission to execute.
for program in "$kit/hence" "$kit/bin/hence" "$kit"/lib/ld-*; do
  [ -x "$program" ] || [ ! -e "$program" ] || chmod +x "$program"
done

# This loads Z3 if the assignment can need it. Without it, right answers would be undecided and earn nothing.
if ! "$kit/hence" --version > /dev/null; then
  echo "error: the autograder cannot start, so nothing was graded" >&2
  exit 2
fi
exec "$kit/hence" grade "$kit"/@ASSIGNMENT@ @FLAGS@ "$@"
