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

# One job, since the default machine has half a processor and 768 MB.
cd submission && sh "$root/source/grade" . --jobs 1 --format gradescope --output "$root/results/results.json" ||
  echo "grading failed with status $?" >&2
