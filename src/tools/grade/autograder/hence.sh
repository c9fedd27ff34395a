#!/bin/sh
# Runs hence with the libraries beside this script rather than the system's.
kit=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
files=$kit

# Where the platform limits sizes, each file is compressed and cut into NAME.gz.00, NAME.gz.01 and so on.
if [ -d "$kit/packed" ]; then
  files=$kit/unpacked
  for first in "$kit"/packed/*/*.gz.00; do
    name=${first#"$kit"/packed/}
    file=$files/${name%.gz.00}
    # shellcheck disable=SC3013 # Every shell of Linux has -nt.
    if [ -e "$file" ] && ! [ "$first" -nt "$file" ]; then continue; fi
    if ! { mkdir -p "${file%/*}" && cat "${first%00}"* | gzip -dc > "$file.$$" && chmod +x "$file.$$" && mv "$file.$$" "$file"; }; then
      rm -f "$file.$$"
      echo "error: the autograder is broken: cannot unpack $first" >&2
      exit 2
    fi
  done
fi

# Started through a loader, hence cannot find itself to start Z3's processes.
export HENCE_EXECUTABLE="$kit/hence"
export HENCE_WITHOUT_Z3='@WITHOUT_Z3@'
loader=$files/lib/ld-linux-x86-64.so.2
if [ -e "$loader" ]; then
  exec "$loader" --library-path "$files/lib" "$files/bin/hence" "$@"
fi
LD_LIBRARY_PATH=$files/lib exec "$files/bin/hence" "$@"
