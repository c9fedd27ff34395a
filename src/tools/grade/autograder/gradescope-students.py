"""Prints the identities in Gradescope's submission_metadata.json as arguments of `hence grade`, one a line."""

import json
import sys

with open(sys.argv[1], encoding="utf-8") as file:
    users = json.load(file)["users"]
for key in ["email", "sid"]:
    for user in users:
        if user.get(key):
            sys.stdout.buffer.write(f"--student={' '.join(str(user[key]).split())}\n".encode())
