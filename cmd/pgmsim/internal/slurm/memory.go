package slurm

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

const (
	mib = 1 << 20
	// overheadMiB is room for the program, a tree and the outputs, beside a run's own memory.
	overheadMiB = 256
)

// MemoryAdvice says what to ask for, unless the request covers runs that take runBytes each.
func (r Request) MemoryAdvice(runBytes int64) string {
	neededMiB := (runBytes+mib-1)/mib + overheadMiB
	advice := fmt.Sprintf("each CPU of a task does one run at a time, which may take up to %d MiB "+
		"(its memory_limit); --mem-per-cpu=%dM after -- covers that", neededMiB-overheadMiB, neededMiB)
	askedMiB, ok := r.askedMiBPerCPU()
	switch {
	case !ok:
		return "no --mem is given, so the cluster's default applies: " + advice
	case askedMiB < neededMiB:
		return fmt.Sprintf("%d MiB for each CPU is enough for most runs, but Slurm may kill a large one: %s",
			askedMiB, advice)
	}
	return ""
}

// askedMiBPerCPU reports false if the user has left the memory to the cluster.
func (r Request) askedMiBPerCPU() (int64, bool) {
	options := parseOptions(r.Options)
	perCPU, _ := lookUp(options, "mem-per-cpu")
	perNode, _ := lookUp(options, "mem")
	if perCPU == "" && perNode == "" {
		perCPU = os.Getenv("SBATCH_MEM_PER_CPU")
		perNode = os.Getenv("SBATCH_MEM_PER_NODE")
	}
	if perCPU != "" {
		return parseMiB(perCPU), true
	}
	if perNode == "" {
		return 0, false
	}
	cpusText, _ := lookUp(options, "cpus-per-task")
	cpus, _ := strconv.ParseInt(cpusText, 10, 64)
	return parseMiB(perNode) / max(cpus, 1), true
}

// parseMiB takes 0, which is all of a node's memory, as plenty. So it does a size that sbatch will refuse.
func parseMiB(size string) int64 {
	const (
		plenty    = 1 << 40
		kibPerMiB = 1 << 10
	)
	kibPer := map[string]int64{"K": 1, "": 1 << 10, "M": 1 << 10, "G": 1 << 20, "T": 1 << 30}
	size = strings.TrimSuffix(strings.ToUpper(size), "B")
	digits := strings.TrimRight(size, "KMGT")
	count, err := strconv.ParseInt(digits, 10, 32)
	kib := count * kibPer[size[len(digits):]]
	if err != nil || kib <= 0 {
		return plenty
	}
	return kib / kibPerMiB
}
