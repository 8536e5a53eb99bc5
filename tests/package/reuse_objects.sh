#!/usr/bin/env bash
# A compiler launcher. An object that CORDON_BUILD holds already is copied, and any other is compiled.
for argument; do
  [[ ${previous:-} != -o ]] || object=$argument
  previous=$argument
done
built=$(find "$CORDON_BUILD" -path "*/CMakeFiles/${object##*CMakeFiles/}" -name '*.o' -print -quit)
[[ -z $built ]] || exec cp "$built" "$object"
exec "$@"
