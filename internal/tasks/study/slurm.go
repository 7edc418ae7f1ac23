package study

import (
	"os"
	"path/filepath"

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
