#!/bin/sh
# Gives the volume the image's compiled kernels, as numba reads them only from a folder that it can write.
# Those that the volume has already, perhaps for another processor, are kept.
(umask 077 && mkdir -p "$RUNRISK_HOME/kernels" && cp -R --update /opt/runrisk/kernels/. "$RUNRISK_HOME/kernels") ||
  echo "runrisk: $RUNRISK_HOME cannot be written, so the models will be compiled at every start." >&2
exec "$@"
