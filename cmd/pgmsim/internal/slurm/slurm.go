// Package slurm writes the scripts that run an experiment as a job array.
package slurm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
)

// MostShards is the most tasks that an array may be asked for.
const MostShards = 1_000_000

// A Request is what the user asks of the cluster.
type Request struct {
	Shards   int
	Throttle int      // how many tasks may run at once; 0 for any number
	Options  []string // for sbatch
}

// Check refuses a request under which some shard would not run.
func (r Request) Check() error {
	if r.Shards < 1 || r.Shards > MostShards {
		return badinput.Errorf("--shards must be from 1 to %d", MostShards)
	}
	if r.Throttle < 0 {
		return badinput.Errorf("--throttle must be 1 or more, or 0 for no limit")
	}
	if _, ok := lookUp(parseOptions(r.Options), "wrap"); ok {
		return badinput.Errorf("sbatch's --wrap would run in place of the shards; leave it out")
	}
	_, err := r.array()
	return err
}

// array returns the value of --array. A user's own is taken if it has just the shards.
func (r Request) array() (string, error) {
	all := fmt.Sprint("0-", r.Shards-1)
	given, ok := lookUp(parseOptions(r.Options), "array")
	if !ok && r.Throttle > 0 {
		return fmt.Sprintf("%s%%%d", all, r.Throttle), nil
	}
	if !ok {
		return all, nil
	}
	if r.Throttle > 0 {
		return "", badinput.Errorf("--throttle contradicts sbatch's --array; leave out --array")
	}
	indexes, _, _ := strings.Cut(given, "%")
	if !coversJust(indexes, r.Shards) {
		return "", badinput.Errorf("sbatch's --array %s is not the shards %s, so runs would be left out; "+
			"remove it, and use --shards for the number of tasks and --throttle for how many run at once",
			badinput.Quote(given), all)
	}
	return given, nil
}

// coversJust reports whether indexes such as "0,2-8:2,1-9:2" are those from 0 to n-1.
func coversJust(indexes string, n int) bool {
	covered := make([]bool, n)
	for item := range strings.SplitSeq(indexes, ",") {
		span, stride, _ := strings.Cut(item, ":")
		low, high, _ := strings.Cut(span, "-")
		first, firstErr := strconv.Atoi(low)
		last, lastErr := strconv.Atoi(cmp.Or(high, low))
		step, stepErr := strconv.Atoi(cmp.Or(stride, "1"))
		if errors.Join(firstErr, lastErr, stepErr) != nil || last >= n || step < 1 || step > MostShards {
			return false
		}
		for i := first; i <= last; i += step {
			covered[i] = true
		}
	}
	return !slices.Contains(covered, false)
}

// A Job is an array of shards, and a report that waits for them. Its paths are absolute.
type Job struct {
	Request
	Name    string
	Program string
	Dir     string
	Folders []string // the output folders: Dir, or a suite's subfolders

	AllowsPrograms bool // the shards may start the config's placement.programs
}
