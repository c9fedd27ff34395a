#!/bin/sh
# `hence grade`, for this assignment: sh grade PATH... [OPTIONS]
kit=$(dirname -- "$0")

# Zip files and repositories can lose the permission to execute.
for program in "$kit/hence" "$kit/bin/hence" "$kit"/lib/ld-*; do
  [ -x "$program" ] || [ ! -e "$program" ] || chmod +x "$program"
done
exec "$kit/hence" grade "$kit"/@ASSIGNMENT@ @FLAGS@ "$@"
