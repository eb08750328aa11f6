# shellcheck shell=bash
# For scripts/fresh, in a clone: a project fetches that clone, builds all of it, and uses each target.
cmake -S tests/packaging/consumer -B /consumer -DURL="file://$PWD"
cmake --build /consumer --parallel "${JOBS:-$(nproc)}"
[[ $(/consumer/with_model) == 'model 0x55' ]]
[[ $(/consumer/with_twin) == 'twin 0x1f0' ]]
ctest --test-dir /consumer --no-tests=error --output-on-failure
