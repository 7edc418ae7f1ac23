package study

import (
	"cmp"
	"os"
	"path/filepath"

	"pgmsim/cmd/pgmsim/internal/slurm"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/membudget"
)

// SlurmJob returns the job that runs the study with this program.
// Its shards may start programs only if this command may.
func (s *Study) SlurmJob(r slurm.Request) (slurm.Job, error) {
	program, err := os.Executable()
	if err != nil {
		return slurm.Job{}, err
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return slurm.Job{}, err
	}
	job := slurm.Job{Request: r, Name: "pgmsim-" + s.Name, Program: program, Dir: dir, AllowsPrograms: s.allowsPrograms}
	job.Folders, err = lists.TryMap(s.Parts, func(p *Part) (string, error) { return filepath.Abs(p.Dir) })
	return job, err
}

// RunBytes returns the largest memory_limit among the parts. Of one that sweeps it, that is the first value.
func (s *Study) RunBytes() (largest int64) {
	for _, p := range s.Parts {
		conditions, _ := p.Experiment.Conditions()
		largest = max(largest, cmp.Or(conditions.MemoryBytes, membudget.DefaultRunBytes))
	}
	return largest
}
