#!/usr/bin/env bash
# Measures the real window under Xvfb: launch, processor use at rest, and memory during a long drag.
# Needs Linux with xvfb, xdotool and imagemagick.   Usage: benches/window.sh PATH/TO/bifurca [MINUTES]
set -euo pipefail
[ -n "${INSIDE_XVFB:-}" ] || INSIDE_XVFB=1 exec xvfb-run -a -s "-screen 0 1600x1000x24" "$0" "$@"
BIFURCA_HOME=$(mktemp -d)
export BIFURCA_HOME
echo 'hint_seen = true' >"$BIFURCA_HOME/preferences.toml"

began=$(date +%s%N)
"$1" &
app=$!
trap 'kill $app; rm -r "$BIFURCA_HOME"' EXIT
# The picture is there once the middle of the phase portrait and of the diagram have many colours.
colours() { import -window root -crop "$1" -format %k info:; }
until (($(colours 100x100+600+380) > 100 && $(colours 60x100+1500+250) > 100)); do :; done
echo "launch to the first full picture: $((($(date +%s%N) - began) / 1000000)) ms"

window=$(xdotool search --name Bifurca | tail -1)
ticks() { awk '{ print $14 + $15 }' "/proc/$app/stat"; }
rest() {
    sleep 3
    local before
    before=$(ticks)
    sleep 10
    echo "$1: $(($(ticks) - before)) ticks of 10 ms in 10 s"
}
rest idle
xdotool windowunmap "$window"
rest unmapped
xdotool windowmap --sync "$window" windowfocus "$window"

models=(rosenzweig food fractional ratio harvesting henon logistic)
round=0
for minute in $(seq "${2:-10}"); do
    until=$((SECONDS + 60))
    while ((SECONDS < until)); do
        xdotool mousemove 150 52 click 1 sleep 0.5 type "${models[round++ % ${#models[@]}]}"
        xdotool sleep 0.3 key Return sleep 0.5
        ((round % 3)) || xdotool key c
        for plot in "1000 250" "400 300"; do
            read -r x y <<<"$plot"
            xdotool mousemove "$x" "$y" mousedown 1
            for _ in $(seq 80); do xdotool mousemove_relative 5 0 sleep 0.02; done
            xdotool mouseup 1
        done
        xdotool mousemove 1300 250 click --repeat 4 4 sleep 0.5
    done
    echo "minute $minute: $(awk '/VmRSS/ { print int($2 / 1024) }' "/proc/$app/status") MB"
done
