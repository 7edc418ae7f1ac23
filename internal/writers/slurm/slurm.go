// Package slurm writes the scripts that run an experiment as a job array.
package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"pgmsim/internal/base/atomicfile"
)

// A Job is an array of shards, and a report that waits for them. Its paths are absolute.
type Job struct {
	Name    string
	Program string
	Dir     string
	Folders []string // the output folders: Dir, or a suite's subfolders
	Shards  int
	Options []string // for sbatch
}

// quote keeps any text one word to a shell.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return strings.Join(quoted, " ")
}

// Write puts the scripts in Dir/slurm, and returns the path of the one that submits the others.
func (j Job) Write() (string, error) {
	dir := filepath.Join(j.Dir, "slurm")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	// sbatch stops reading #SBATCH lines at "set", so no path can pass for one.
	const head = "#!/bin/sh\nset -eu\n"
	var shard strings.Builder
	for _, folder := range j.Folders {
		fmt.Fprintf(&shard, "%s run %s --out %[2]s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --jobs \"${SLURM_CPUS_PER_TASK:-1}\" --no-export\n",
			quote(j.Program), quote(folder), j.Shards)
	}
	// The user's options come after ours, and so win. The report runs however the
	// shards end, to name what is missing.
	options := quote(j.Options...)
	submit := fmt.Sprintf(`cd %s
shards=$(sbatch --parsable --job-name=%s --array=0-%d --output=shard-%%A_%%a.log %s shard.sh)
shards=${shards%%%%;*}
report=$(sbatch --parsable --job-name=%s --output=report-%%j.log %s --dependency="afterany:$shards" report.sh)
echo "Submitted job array $shards, and job ${report%%%%;*} to build the report."
`, quote(dir), quote(j.Name), j.Shards-1, options, quote(j.Name+"-report"), quote(withoutArray(j.Options)...))
	for _, script := range [][2]string{{"shard.sh", shard.String()}, {"report.sh", quote(j.Program, "report", "--require-all", j.Dir) + "\n"}, {"submit.sh", submit}} {
		if err := atomicfile.WriteBytes(filepath.Join(dir, script[0]), []byte(head+script[1])); err != nil {
			return "", err
		}
	}
	return filepath.Join(dir, "submit.sh"), nil
}

// withoutArray keeps an option such as --array=0-99%10 from multiplying the report.
func withoutArray(options []string) (kept []string) {
	for i := 0; i < len(options); i++ {
		switch option := options[i]; {
		case option == "--array" || option == "-a":
			i++
		case !strings.HasPrefix(option, "--array=") && !strings.HasPrefix(option, "-a"):
			kept = append(kept, option)
		}
	}
	return kept
}
