#!/bin/sh
# Runs hence with the libraries beside this script rather than the system's.
kit=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
loader=$kit/lib/ld-linux-x86-64.so.2

# Started through a loader, hence cannot find itself to start Z3's processes.
export HENCE_EXECUTABLE="$kit/hence"
if [ -e "$loader" ]; then
  exec "$loader" --library-path "$kit/lib" "$kit/bin/hence" "$@"
fi
LD_LIBRARY_PATH=$kit/lib exec "$kit/bin/hence" "$@"
