package study

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/room"
	"pgmsim/internal/writers/slurm"
)

// SlurmJob returns the job that runs the study with this program.
func (s *Study) SlurmJob(r slurm.Request) (slurm.Job, error) {
	program, err := os.Executable()
	if err != nil {
		return slurm.Job{}, err
	}
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return slurm.Job{}, err
	}
	job := slurm.Job{Request: r, Name: "pgmsim-" + s.Name, Program: program, Dir: dir}
	for _, p := range s.Parts {
		folder, err := filepath.Abs(p.Dir)
		if err != nil {
			return slurm.Job{}, err
		}
		job.Folders = append(job.Folders, folder)
	}
	return job, nil
}

// AllowFlag is the flag that lets a config start its programs.
const AllowFlag = "allow-programs"

// WriteScripts writes a job's scripts, and returns the one that submits the others.
// The shards may start programs only if this command may.
func (s *Study) WriteScripts(job slurm.Job) (string, error) {
	submit, err := job.Write()
	if err != nil || !s.allowsPrograms {
		return submit, err
	}
	const endOfRun = " --no-export\n"
	path := filepath.Join(filepath.Dir(submit), "shard.sh")
	script, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	allowing := strings.ReplaceAll(string(script), endOfRun, " --"+AllowFlag+endOfRun)
	return submit, atomicfile.WriteBytes(path, []byte(allowing))
}

// RunBytes returns the largest memory_limit among the parts. Of one that sweeps it, that is the first value.
func (s *Study) RunBytes() (largest int64) {
	for _, p := range s.Parts {
		conditions, _ := p.Experiment.Conditions()
		largest = max(largest, cmp.Or(conditions.MemoryBytes, room.DefaultRunBytes))
	}
	return largest
}
