#!/bin/bash
# Gradescope copies this script to /autograder, where `source` is the unpacked zip file.
root=$(dirname -- "$0")
[ -d "$root/source" ] || root=$root/..
cd -- "$root" || exit
root=$PWD
mkdir -p results

# hence replaces this file whole or not at all, so it stands however grading ends.
cat > results/results.json <<'END'
{"score": 0, "output_format": "text", "stdout_visibility": "hidden",
 "output": "Grading stopped before it had a result, so this score says nothing of your work. Please tell your instructor."}
END

students=()
if [ -e source/students.py ]; then
  found=$(python3 -I source/students.py submission_metadata.json) || exit 0
  [ -z "$found" ] || mapfile -t students <<< "$found"
fi

# The default machine has half a processor and 768 MB, and ends a job that takes more. So there is one job, with
# 320 MiB, and one Z3, which aims at 192 MiB and is stopped at 336. An answer that needs more is undecided.
ulimit -S -d 327680
export HENCE_Z3_MEMORY=192
cd submission && sh "$root/source/grade" . "${students[@]}" --jobs 1 --format gradescope --output "$root/results/results.json" ||
  echo "grading failed with status $?" >&2
