package slurm

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/shell"
)

// The exit codes of submit.sh, besides 0.
const (
	ExitNotSubmitted = 1
	ExitTooLarge     = 2 // for the cluster's limit on arrays
	ExitNoReport     = 3 // the array is queued all the same
	ExitIncomplete   = 4 // under --wait, the report found runs missing or failed
)

// sbatch stops reading #SBATCH lines at "set", so no path can pass for one.
const head = "#!/bin/sh\nset -eu\n"

//go:embed submit.sh
var submitBody string

// quote keeps any text one word to a shell.
func quoteAll(words ...string) string { return strings.Join(lists.Map(words, shell.Quote), " ") }

// Write puts the scripts in Dir/slurm, and returns the path of the one that submits the others.
func (j Job) Write() (string, error) {
	dir := filepath.Join(j.Dir, "slurm")
	submit, err := j.submitScript(dir)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	for _, script := range []struct{ name, text string }{
		{name: "shard.sh", text: j.shardScript()},
		{name: "report.sh", text: quoteAll(j.Program, "report", "--require-all", j.Dir) + "\n"},
		{name: "submit.sh", text: submit},
	} {
		if err := atomicfile.WriteBytes(filepath.Join(dir, script.name), []byte(head+script.text)); err != nil {
			return "", err
		}
	}
	return filepath.Join(dir, "submit.sh"), nil
}

func (j Job) shardScript() string {
	flags := fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d" --jobs "${SLURM_CPUS_PER_TASK:-1}" --no-export`, j.Shards)
	if j.AllowsPrograms {
		flags += " --allow-programs"
	}
	var script strings.Builder
	for _, folder := range j.Folders {
		fmt.Fprintln(&script, quoteAll(j.Program, "run", folder, "--out", folder), flags)
	}
	return script.String()
}

// submitScript sets what submit.sh needs. The user's options come after our defaults, and so win.
func (j Job) submitScript(dir string) (string, error) {
	array, err := j.array()
	if err != nil {
		return "", err
	}
	options := parseOptions(j.Options)
	cluster, _ := lookUp(options, "clusters")
	_, testOnly := lookUp(options, "test-only")
	// --quiet would hide the ids. Waiting for the report is waiting for both, and lets it be queued at once.
	forArray := slices.Concat(
		[]string{"--parsable", "--job-name=" + j.Name, "--output=shard-%A_%a.log", "--array=" + array},
		wordsWithout(options, "array", "quiet", "wait"),
	)
	forReport := slices.Concat(
		[]string{"--parsable", "--job-name=" + j.Name + "-report", "--output=report-%j.log"},
		wordsWithout(options, "array", "quiet"),
	)
	var script strings.Builder
	fmt.Fprintf(&script, "cd %s\n", shell.Quote(dir))
	fmt.Fprintf(&script, "shards=%d\n", j.Shards)
	fmt.Fprintf(&script, "asked_cluster=%s\n", shell.Quote(cluster))
	fmt.Fprintf(&script, "test_only=%t\n", testOnly)
	fmt.Fprintf(&script, "submit_array() { sbatch %s shard.sh; }\n", quoteAll(forArray...))
	fmt.Fprintf(&script, "submit_report() { sbatch %s \"$@\" report.sh; }\n", quoteAll(forReport...))
	return script.String() + "\n" + submitBody, nil
}
