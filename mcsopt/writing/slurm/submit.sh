# If sbatch fails, run the script again: it goes on where it stopped.

[ $# = 0 ] || { printf 'usage: sh %s\n' "$0" >&2; exit 1; }

# The folder has the plan's time 0, the numbers of the submitted jobs, and exit statuses.
folder=$(dirname -- "$0")
[ -f "$0" ] && [ -w "$folder" ] || folder=.
folder=$(CDPATH= cd -- "$folder" && pwd)/${0##*/}.state
record=$folder/plan-$plan
mkdir -p "$folder" || exit 1
if [ -f "$record.done" ] && { [ ! -f "$0" ] || [ "$0" -nt "$record.done" ]; }; then
    rm -f "$record" "$record.done"
fi
[ -f "$record" ] || echo "zero=$(date +%s)" >"$record" || exit 1
. "$record"
step=0 count=0 earlier=0 numbers=

# Ends the command of a job that others wait for, since Slurm forgets it after MinJobAge.
quoted=$(printf %s "$folder" | sed "s/'/'\\\\''/g")
keep_status="; status=\$?; echo \$status >'$quoted'/\$SLURM_JOB_ID; exit \$status"

at() {
    date -d "@$((zero + $1))" +%Y-%m-%dT%H:%M:%S
}

# Prints afterok or afternotok for a job that has ended, whichever holds.
outcome() {
    state=$(squeue --noheader --states=all --jobs="$1" --format=%T 2>&1)
    case $state in *'Invalid job id'*)
        state=$(sacct --noheader --allocations --parsable2 --jobs="$1" --format=State 2>/dev/null)
        case ${state%% *} in COMPLETED | CANCELLED | FAILED | TIMEOUT | OUT_OF_MEMORY) ;; *)
            if [ "$(cat "$folder/$1" 2>/dev/null)" = 0 ]; then state=COMPLETED; else state=FAILED; fi
        esac
    esac
    case ${state%% *} in
    COMPLETED) echo afterok ;;
    CANCELLED | FAILED | TIMEOUT | OUT_OF_MEMORY | DEADLINE | BOOT_FAIL) echo afternotok ;;
    esac
}

# Sets `open` to the dependencies that are left to Slurm, and `unmet` to one that can never hold.
settle() {
    open= unmet= alive=
    case $1 in *ok:*) alive=$(squeue --me --noheader --format=' %F ' 2>/dev/null) ;; esac
    for condition in $(echo "$1" | tr , ' '); do
        kind=${condition%%:*} others=
        for other in $(echo "${condition#*:}" | tr : ' '); do
            case $kind$alive in
            *" $other "*) held= ;;
            afterok* | afternotok*) held=$(outcome "$other") ;;
            *) held= ;;
            esac
            case $held in
            '') others=$others:$other ;;
            "$kind") ;;
            *) unmet=$kind:$other ;;
            esac
        done
        [ -z "$others" ] || open=${open:+$open,}$kind$others
    done
}

stop() {
    printf 'sbatch failed for job %s; stopped with %s submitted\n' "$id" "$count" >&2
    printf 'to go on from there, run this script again\n' >&2
    [ "$count" = 0 ] || printf 'to withdraw them, remove %s and: scancel%s\n' "$record" "$numbers" >&2
    exit 1
}

submit() {
    id=$1 waits= step=$((step + 1))
    shift
    case $1 in --dependency=*) waits=${1#*=} && shift ;; esac
    eval "number=\${step$step-}"
    if [ -n "$number" ]; then
        earlier=$((earlier + 1))
    else
        settle "$waits"
        until number=$(sbatch --parsable --kill-on-invalid-dep=yes --job-name="$id" \
            ${open:+"--dependency=$open"} ${unmet:+--hold} "$@" 2>"$folder/errors"); do
            # A predecessor may have been forgotten just now.
            tried=$open
            grep -q 'dependency problem' "$folder/errors" && settle "$waits"
            [ "$open" != "$tried" ] || { cat "$folder/errors" >&2; stop; }
        done
        [ ! -s "$folder/errors" ] || cat "$folder/errors" >&2
        number=${number%%;*}
        printf 'step%s=%s\n' "$step" "$((number))" >>"$record" || exit 1
        printf 'submitted %s as %s\n' "$id" "$number"
        if [ -n "$unmet" ]; then
            scancel "$number" && printf 'cancelled %s: %s can never hold\n' "$id" "$unmet"
        fi
    fi
    count=$((count + 1)) numbers="$numbers $number"
}

finish() {
    touch "$record.done"
    [ "$earlier" = 0 ] || printf '%s jobs were in Slurm from an earlier run, by %s\n' "$earlier" "$record"
}
