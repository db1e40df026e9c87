# It submits nothing. It raises the Nice of your own waiting jobs, in the smallest steps that put
# their priorities in the plan's order. Held and running jobs are left alone.
# To take that back: sh THIS_FILE --undo

# A line "JOB OWN SET" for each change: the job's own Nice, and the one that it was given.
if [ -f "$0" ] && [ -w "$(dirname -- "$0")" ]; then record=$0.undo; else record=${0##*/}.undo; fi

fail() {
    printf '%s\n' "$1" >&2
    exit 1
}

# A line "JOB PRIORITY NICE" for each waiting job. A held job has the priority 0.
waiting() {
    squeue --me --noheader --array --states=PENDING --format='%i %Q %y' "$@"
}

# A line "JOB NICE WANTED OWN" for each change that is due. The plan's last job comes first, so
# that no job moves ahead in the meantime.
steps() {
    queue=$(waiting) || fail 'squeue failed; run this script again'
    {
        [ ! -f "$record" ] || sed 's/^/record /' <"$record"
        printf '%s\n' "$queue" | sed 's/^/queue /'
        plan | sed 's/^/plan /'
    } | awk -v aim="$1" '
        # Slurm breaks a tie in priority by the job number, then by the task.
        function older(a, b,    x, y) {
            split(a, x, "_"); split(b, y, "_")
            return x[1] + 0 < y[1] + 0 || (x[1] == y[1] && x[2] + 0 < y[2] + 0)
        }
        # Sets the priority that each job should have, and returns the lowest.
        function arrange(ties,    k, limit) {
            for (k = 1; k <= count; k++) {
                target[k] = priority[job[k]] + nice[job[k]] - own[job[k]]
                limit = target[k - 1] - (ties && older(job[k - 1], job[k]) ? 0 : 1)
                if (k > 1 && target[k] > limit) target[k] = limit
            }
            return target[count]
        }
        $1 == "record" { before[$2, $4] = $3 }
        # Only an operator could restore a Nice below 0.
        $1 == "queue" && NF == 4 && $4 >= 0 {
            nice[$2] = $4
            own[$2] = (($2, $4) in before) ? before[$2, $4] : $4
            if ($3 > 0) priority[$2] = $3
            if (aim == "undo" && own[$2] != $4) print $2, $4, own[$2], own[$2]
        }
        $1 == "plan" && ($2 in priority) {
            job[++count] = $2
            if (count > 1 && priority[$2] + 0 >= priority[job[count - 1]] + 0) unordered = 1
        }
        END {
            if (aim == "undo" || !unordered) exit
            if (arrange(0) < 1 && arrange(1) < 1) exit 1
            for (k = count; k > 0; k--) {
                id = job[k]
                if (target[k] != priority[id])
                    printf "%s %d %d %d\n", id, nice[id], nice[id] + priority[id] - target[k], own[id]
            }
        }' || fail 'the priorities are too low for Nice to order these jobs: none can go below 1'
}

# Under priority/basic a new Nice would release a held job, so each job is looked up once more.
change() {
    while read -r job nice wanted own; do
        found=$(waiting --jobs="$job" 2>/dev/null | awk -v job="$job" '$1 == job && $2 > 0 { print $3 }')
        [ "$found" = "$nice" ] || continue
        printf '%s %s %s\n' "$job" "$own" "$wanted" >>"$record" || fail "cannot write $record"
        scontrol update JobId="$job" Nice="$wanted" && printf 'job %s has Nice=%s\n' "$job" "$wanted"
    done <<END
$1
END
}

# Reads the priorities back after each round, since Slurm computes them anew.
reach() {
    for round in 1 2 3 last; do
        due=$(steps "$1") || exit 1
        [ -n "$due" ] || return 0
        [ "$round" = last ] || change "$due"
    done
    due=$(printf '%s\n' "$due" | awk '{ printf " %s", $1 }')
    return 1
}

case $* in
--undo)
    reach undo || fail "not restored, as they are held or Slurm refuses:$due; try again later"
    rm -f -- "$record"
    echo 'every waiting job has its own Nice'
    ;;
'')
    printf '%s\n' "$report"
    [ -n "$(plan)" ] || exit 0
    reach order || fail "Slurm does not keep these jobs in order:$due; --undo restores the queue"
    echo "the waiting jobs are in the plan's order; --undo takes that back"
    ;;
*) fail "usage: sh $0 [--undo]" ;;
esac
